// What an inspection finds, as plain data. The terminal, JSON and the page each render it.
import type { StackFrame, StackSlot } from "../api/inspection.ts";

export interface SlotView extends StackSlot {
  readonly group: "local" | "operand" | "monitor" | "fixed" | "other";
  /** The address and the bits are in hexadecimal, and empty for a value that has no place in the frame. */
  readonly address: string;
  readonly bits: string;
  readonly note: string;
}

export interface FrameView extends StackFrame {
  slots: SlotView[];
  /** "Locals.java:7", or empty. */
  readonly source: string;
  /** The text of that line, if its file was found. */
  readonly sourceText?: string;
  readonly note: string;
}

export interface RegisterView {
  readonly name: string;
  readonly bits: string;
  readonly role: string;
}

export interface StackView {
  /** Top frame first. */
  readonly frames: FrameView[];
  /** Whether older frames were left out. */
  readonly isCut: boolean;
}

export interface Stop extends StackView {
  readonly thread: string;
  readonly hit: number;
  readonly registers: RegisterView[];
}

export interface SourceLine {
  /** "Locals.java:7". */
  readonly place: string;
  /** Empty if the file was not found. */
  readonly text: string;
}

export interface InstructionView {
  readonly bci: number;
  readonly text: string;
  readonly source: SourceLine | undefined;
}

export interface MethodView {
  readonly name: string;
  readonly instructions: InstructionView[];
}

/** A stretch of machine code, and what it was made from. */
export interface CodeRow {
  source: SourceLine | undefined;
  /** A bytecode, or a label such as "prologue". */
  origin: string;
  /** How deep the code is inlined. */
  depth: number;
  machineCode: string[];
  /** For L1, the virtual stack afterwards. For L2, the node. */
  state: string[];
}

export interface InliningDecision {
  readonly depth: number;
  readonly call: string;
  readonly callee: string;
  readonly isInlined: boolean;
  readonly reason: string;
}

export interface CompilationView {
  readonly tier: "L1" | "L2";
  readonly note: string;
  readonly rows: CodeRow[];
  readonly inlining: InliningDecision[];
  /** `graph` is undefined where the pass has changed nothing. */
  readonly passes: { readonly name: string; readonly graph: string[] | undefined }[];
}

export interface SignatureView {
  readonly name: string;
  /** For each argument and the result: what it is, then its place in the interpreted, compiled and native convention. */
  readonly places: string[][];
  readonly adapters: { readonly name: string; readonly machineCode: string[] }[];
}

export interface CodeView {
  readonly method: MethodView;
  readonly compilations: CompilationView[];
  readonly signature: SignatureView;
}

/** A moment of a recording: before a bytecode runs, or when the frame manager gets a message. */
export interface Moment {
  readonly kind: "bytecode" | "message";
  readonly title: string;
  readonly detail: string;
  /** The bytecode that is running, by its method's index in the recording. */
  readonly method: number;
  readonly bci: number;
  readonly stack: StackView;
}

export interface Recording {
  readonly methods: MethodView[];
  readonly moments: Moment[];
  /** Why the recording ends. */
  readonly ending: string;
}

export interface Report {
  readonly engine: string;
  readonly stop: Stop | undefined;
  readonly code: CodeView[];
  readonly signatures: SignatureView[];
  readonly recording: Recording | undefined;
}

/** The frames as the API gives them. Only this part of a report is a format that programs can rely on. */
export const publicFrames = ({ stop }: Report): StackFrame[] =>
  (stop?.frames ?? []).map(({ kind, method, bci, line, slots }) => ({
    kind,
    method,
    bci,
    line,
    slots: slots.map(({ offset, role, name, value }) => ({ offset, role, name, value })),
  }));
