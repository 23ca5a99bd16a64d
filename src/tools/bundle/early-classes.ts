// Finds a class that a program needs as it starts, and that its bundle could not load. Many working programs name classes
// that they lack, behind a test or a handler. So this follows only the code that is sure to run: from `main`, each method
// up to its first branch. Where a Class-Path entry is lost, it asks for more: in the main class's package tree, the code
// that no branch jumps over, and in the main class itself, every class that those methods name.
import {
  branchTarget,
  constantIndex,
  instructionLength,
  isConditionalBranch,
  switchOperands,
} from "../../classfile/bytecode.ts";
import { s4 } from "../../classfile/bytes.ts";
import type { ClassFile, Code } from "../../classfile/class-file.ts";
import { Tag } from "../../classfile/constant-pool.ts";
import { packageOf } from "../../classfile/descriptor.ts";
import type { Image } from "../../classfile/image.ts";
import { Op } from "../../classfile/opcodes.ts";
import { ClassRejected } from "../../classfile/verifier/errors.ts";
import { checkFormat } from "../../classfile/verifier/format.ts";
import { adviceFor } from "../../vm/choice/advice.ts";
import { catchesLinkage, RESOLVING } from "../../vm/choice/guards.ts";
import { majorVersionOf } from "../../vm/choice/needs.ts";
import type { ModuleGraph } from "../linker/module-graph.ts";
import type { Application } from "./application.ts";

/** With these options, classes may come from outside the bundle. */
const OTHER_SOURCES =
  /^(-Xbootclasspath|--(module-path|upgrade-module-path|patch-module)|-Djava\.system\.class\.loader)/;

const INITIALIZING = new Set([Op.new, Op.getstatic, Op.putstatic, Op.invokestatic]);
const LEAVING = new Set([
  ...[Op.jsr, Op.jsr_w, Op.athrow],
  ...[Op.ireturn, Op.lreturn, Op.freturn, Op.dreturn, Op.areturn, Op.return],
]);

class Unloadable extends Error {}

/** The problem in words, if there is one. */
export function findUnloadableClass(
  application: Application,
  image: Image,
  modules: ModuleGraph,
  javaOptions: readonly string[],
): string | undefined {
  if (javaOptions.some((option) => OTHER_SOURCES.test(option))) return undefined;
  try {
    new Walk(application, image, modules, javaOptions.includes("--enable-preview")).run();
    return undefined;
  } catch (error) {
    if (error instanceof Unloadable) return error.message;
    throw error;
  }
}

const isMethod = (tag: Tag): boolean => tag === Tag.Methodref || tag === Tag.InterfaceMethodref;
const dotted = (name: string): string => name.replaceAll("/", ".");

class Walk {
  /** Undefined for a class of the library, whose code is not followed. */
  private readonly classes = new Map<string, ClassFile | undefined>();
  /** The methods that are reached, by class, name and descriptor. */
  private readonly reached = new Map<string, [ClassFile, Code]>();
  private readonly mainClass: string;

  constructor(
    private readonly application: Application,
    private readonly image: Image,
    private readonly modules: ModuleGraph,
    private readonly enablePreview: boolean,
  ) {
    this.mainClass = application.mainClass.replaceAll(".", "/");
  }

  run(): void {
    const main = this.load(this.mainClass, "the launcher");
    this.initialize(main);
    // Where there is no such method, the trial finds out whether the release takes one without parameters.
    if (!this.call(main, "main", "([Ljava/lang/String;)V")) this.call(main, "main", "()V");
    // A map's iterator also visits what is added meanwhile.
    for (const [file, code] of this.reached.values()) this.follow(file, code);
  }

  private follow(file: ClassFile, code: Code): void {
    const { bytecode } = code;
    const passesBranches = this.passesBranchesIn(file.name);
    /** The code before this index may be jumped over by a branch that has been seen. */
    let skippableEnd = 0;
    // The code is not verified yet, so a length may be nonsense.
    for (let bci = 0; bci < bytecode.length; bci += Math.max(1, instructionLength(bytecode, bci))) {
      const op: Op = bytecode[bci];
      const isSkippable = bci < skippableEnd;
      if (RESOLVING.includes(op) && !catchesLinkage(file, code, bci, true)) {
        const index = constantIndex(bytecode, bci);
        if (!isSkippable) this.execute(file, op, index);
        else if (passesBranches && file.name === this.mainClass) this.resolve(file, index);
      }
      const isSwitch = op === Op.tableswitch || op === Op.lookupswitch;
      const isChoice = isSwitch || isConditionalBranch(op);
      if (!isSkippable && (LEAVING.has(op) || (isChoice && !passesBranches))) return;
      if (isSwitch) skippableEnd = Math.max(skippableEnd, bci + s4(bytecode, switchOperands(bci)));
      else if (isChoice || op === Op.goto || op === Op.goto_w)
        skippableEnd = Math.max(skippableEnd, branchTarget(bytecode, bci));
    }
  }

  private passesBranchesIn(className: string): boolean {
    const tree = packageOf(this.mainClass);
    const isOwn = packageOf(className) === tree || className.startsWith(`${tree}/`);
    return isOwn && this.application.lostEntries.length > 0;
  }

  /** Loads the class that a constant names. Undefined unless that is one of the program's. */
  private resolve({ pool, name: user }: ClassFile, index: number): ClassFile | undefined {
    const tag = pool.tag(index);
    const isMember = tag === Tag.Fieldref || isMethod(tag);
    if (tag !== Tag.Class && !isMember) return undefined;
    const name = pool.text(isMember ? pool.first(index) : index).replace(/^\[+L(.*);$/, "$1");
    return name.startsWith("[") ? undefined : this.load(name, dotted(user));
  }

  private execute(file: ClassFile, op: Op, index: number): void {
    const { pool } = file;
    const owner = this.resolve(file, index);
    if (INITIALIZING.has(op)) this.initialize(owner);
    if (owner === undefined || !isMethod(pool.tag(index))) return;
    // A virtual call may run an override instead, except in `new Main().run()`.
    const isDirect = op === Op.invokestatic || op === Op.invokespecial || owner.name === this.mainClass;
    if (isDirect || this.passesBranchesIn(owner.name))
      this.call(owner, pool.memberName(index), pool.memberDescriptor(index));
  }

  private initialize(start: ClassFile | undefined): void {
    for (const file of this.lineage(start)) this.call(file, "<clinit>", "()V");
  }

  /** Tells whether the program has the method. */
  private call(start: ClassFile | undefined, name: string, descriptor: string): boolean {
    for (const file of this.lineage(start)) {
      const { pool, methods } = file;
      const method = methods.find(
        (m) => pool.utf8(m.nameIndex) === name && pool.utf8(m.descriptorIndex) === descriptor,
      );
      if (method === undefined) continue;
      const key = `${file.name}.${name}${descriptor}`;
      const code = this.reached.has(key) ? undefined : file.code(method);
      if (code !== undefined) this.reached.set(key, [file, code]);
      return true;
    }
    return false;
  }

  /**
   * A class and those of its superclasses that are the program's. A circular hierarchy is left for the VM to report.
   */
  private lineage(start: ClassFile | undefined): Set<ClassFile> {
    const files = new Set(start && [start]);
    for (const { superName = "" } of files) {
      const superclass = this.classes.get(superName);
      if (superclass !== undefined) files.add(superclass);
    }
    return files;
  }

  private load(name: string, user: string): ClassFile | undefined {
    if (this.classes.has(name)) return this.classes.get(name);
    const module = this.image.moduleOf(packageOf(name));
    const isInLibrary = module !== undefined && this.image.find(module, `${name}.class`) !== undefined;
    if (isInLibrary && this.modules.has(module)) {
      this.classes.set(name, undefined);
      return undefined;
    }
    const bytes = this.application.readClass(name);
    const need = `${user} needs ${dotted(name)}`;
    if (bytes === undefined)
      throw new Unloadable(`${need}, ${isInLibrary ? `whose module ${module} is excluded` : this.absence()}`);
    let file: ClassFile;
    try {
      file = checkFormat(bytes, name, this.enablePreview, majorVersionOf(this.application.release));
    } catch (error) {
      if (!(error instanceof ClassRejected)) throw error;
      const advice = adviceFor(
        error.message,
        (release, isPreview) => `Give --library ${release}${isPreview ? " --java-option=--enable-preview" : ""}`,
      );
      throw new Unloadable(`${need}, which does not load: ${error.message}${advice ? `. ${advice}` : ""}`);
    }
    this.classes.set(name, file);
    for (const supertype of [file.superName ?? [], file.interfaceNames].flat()) this.load(supertype, dotted(name));
    return file;
  }

  private absence(): string {
    const { lostEntries } = this.application;
    const lost = lostEntries.length === 0 ? "" : `, which lacks ${lostEntries.join(", ")} of the Class-Path`;
    return `and that is not in the bundle${lost}. Add its JAR with --class-path, or see --skip-checks`;
  }
}
