// A report for the terminal.
import { C_CONVENTION } from "./code/signatures.ts";
import { printable } from "./escaping.ts";
import type { CodeRow, CodeView, CompilationView, FrameView, Report, SignatureView, Stop } from "./report.ts";
import { signed } from "./stack/slots.ts";

/**
 * The widest that a column gets. A longer cell pushes the rest of its own row aside, and leaves the other rows alone.
 */
const MAX_COLUMN = 56;

export const CONVENTIONS = ["argument", "interpreted", "compiled", `native (${C_CONVENTION.name})`];

export const frameTitle = ({ bci, source, note }: FrameView): string =>
  [bci === null ? "" : `bci ${bci}`, source, note].filter((part) => part !== "").join(", ");

export const stopTitle = ({ frames: [top], thread, hit }: Stop): string =>
  `Thread "${thread}" stopped in ${top.method}${top.source && ` at ${top.source}`}, hit ${hit}`;

/** Blanks the source and the bytecode of each row that only repeats them. */
export function withoutRepeats<Row extends Pick<CodeRow, "source"> & { origin?: string }>(rows: readonly Row[]): Row[] {
  let shown: Row | undefined;
  return rows.map((row) => {
    const previous = shown;
    if (row.source !== undefined) shown = row;
    if (row.source === undefined || row.source.place !== previous?.source?.place) return row;
    return { ...row, source: undefined, origin: row.origin === previous.origin ? "" : row.origin };
  });
}

export function renderText({ engine, stop, code, signatures }: Report): string {
  const sections = [
    ...(stop === undefined ? [] : stopSections(stop, engine)),
    ...code.flatMap(codeSections),
    ...signatures.flatMap(signatureSections),
  ];
  return `${sections.map((lines) => lines.map((line) => printable(line).trimEnd()).join("\n")).join("\n\n")}\n`;
}

/** Columns that are empty throughout are left out. */
function table(rows: readonly (readonly string[])[], alignedRight = -1): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells)
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, Math.min(cell.length, MAX_COLUMN));
  const pad = (cell: string, i: number): string =>
    i === alignedRight ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return cells.map((row) => row.map((cell, i) => (widths[i] === 0 ? "" : `  ${pad(cell, i)}`)).join(""));
}

function stopSections(stop: Stop, engine: string): string[][] {
  const frames = stop.frames.map((frame, index) => [
    `#${index} ${frame.kind} ${frame.method} (${frameTitle(frame)})`,
    ...table(
      frame.slots.map(({ address, offset, bits, role, name, value, note }) => [
        address,
        offset === null ? "" : signed(offset),
        bits,
        role,
        `${name === null ? "" : `${name} = `}${value}${note && ` (${note})`}`,
      ]),
      1,
    ),
  ]);
  return [
    [`${stopTitle(stop)} (${engine})`],
    ...frames,
    ...(stop.isCut ? [["Older frames are left out."]] : []),
    ["Registers", ...table(stop.registers.map(({ name, bits, role }) => [name, bits, role]))],
  ];
}

function codeSections({ method, compilations, signature }: CodeView): string[][] {
  const bytecode = withoutRepeats(method.instructions).map(({ source, bci, text }) => [
    source?.place ?? "",
    source?.text ?? "",
    `${bci}: ${text}`,
  ]);
  return [
    [`Bytecode of ${method.name}`, ...table(bytecode)],
    ...compilations.flatMap((compilation) => compilationSections(method.name, compilation)),
    ...signatureSections(signature),
  ];
}

function compilationSections(name: string, { tier, note, rows, inlining, passes }: CompilationView): string[][] {
  const decisions = inlining.map(({ depth, call, callee, isInlined, reason }) => [
    "  ".repeat(depth) + call,
    callee,
    `${isInlined ? "inlined" : "not inlined"}: ${reason}`,
  ]);
  // A terminal has no room for a fourth column, so each source line goes above its code.
  const shown = withoutRepeats(rows);
  const heights = shown.map(({ machineCode, state }) => Math.max(1, machineCode.length, state.length));
  const lines = table(
    shown.flatMap(({ origin, depth, machineCode, state }, row) =>
      Array.from({ length: heights[row] }, (_, i) => [
        i === 0 ? "  ".repeat(depth) + origin : "",
        machineCode[i] ?? "",
        state[i] ?? "",
      ]),
    ),
  );
  const listing = shown.flatMap(({ source }, row) => [
    ...(source === undefined ? [] : [`// ${source.place}  ${source.text}`]),
    ...lines.splice(0, heights[row]),
  ]);
  return [
    ...(decisions.length === 0 ? [] : [[`${tier} inlining in ${name}`, ...table(decisions)]]),
    ...passes.map(({ name: pass, graph }) => [
      `${tier} IR after ${pass}${graph === undefined ? ": no change" : ""}`,
      ...(graph ?? []).map((line) => `  ${line}`),
    ]),
    [`${tier} code of ${name} (${note})`, ...listing],
  ];
}

const signatureSections = ({ name, places, adapters }: SignatureView): string[][] => [
  [`Arguments of ${name}, with sp as the caller has it`, ...table([CONVENTIONS, ...places])],
  ...adapters.map((adapter) => [`${adapter.name} adapter`, ...adapter.machineCode.map((line) => `  ${line}`)]),
];
