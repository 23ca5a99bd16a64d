// Which of the library's methods have routines, the hand-written machine code that routine.ts describes. A routine is
// emitted when its method is first linked.
import type { Address } from "../../../../heap/layout.ts";
import type { Routines } from "../../../../jit/target.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import type { Runtime } from "../../../../runtime/runtime.ts";
import { COMPILED, layOutArguments } from "../conventions.ts";
import type { Machine } from "../machine.ts";
import { arraysRoutines, arraysSupportRoutines } from "./arrays.ts";
import { bigIntegerRoutines } from "./big-integers.ts";
import { virtualThreadRoutines } from "./carriers.ts";
import { adler32Routines, crc32cRoutines, crc32Routines } from "./checksums.ts";
import { classRoutines, reflectArrayRoutines, reflectionRoutines } from "./classes.ts";
import { continuationRoutines } from "./continuations.ts";
import { md5Routines, sha1Routines, sha2Routines } from "./digests.ts";
import { mathRoutines, strictMathRoutines } from "./math.ts";
import {
  objectRoutines,
  phantomReferenceRoutines,
  referenceRoutines,
  systemRoutines,
  threadRoutines,
} from "./objects.ts";
import type { Emitter, Routine, RoutineTable } from "./routine.ts";
import { latin1EncoderRoutines, latin1Routines, stringCodingRoutines, utf16Routines } from "./strings.ts";
import { unsafeRoutines } from "./unsafe.ts";

/** By class. A table is built only when one of its class's methods is first called. */
export const TABLES = new Map<string, () => RoutineTable>([
  ["java/lang/Object", objectRoutines],
  ["java/lang/System", systemRoutines],
  ["java/lang/Thread", threadRoutines],
  ["java/lang/VirtualThread", virtualThreadRoutines],
  ["jdk/internal/vm/Continuation", continuationRoutines],
  ["java/lang/Class", classRoutines],
  ["java/lang/Math", mathRoutines],
  ["java/lang/StrictMath", strictMathRoutines],
  ["java/lang/ref/Reference", referenceRoutines],
  ["java/lang/ref/PhantomReference", phantomReferenceRoutines],
  ["java/lang/reflect/Array", reflectArrayRoutines],
  ["jdk/internal/misc/Unsafe", unsafeRoutines],
  ["jdk/internal/reflect/Reflection", reflectionRoutines],
  ["java/lang/StringLatin1", latin1Routines],
  ["java/lang/StringUTF16", utf16Routines],
  ["java/lang/StringCoding", stringCodingRoutines],
  ["sun/nio/cs/ISO_8859_1$Encoder", latin1EncoderRoutines],
  ["java/util/Arrays", arraysRoutines],
  ["jdk/internal/util/ArraysSupport", arraysSupportRoutines],
  ["java/util/zip/CRC32", crc32Routines],
  ["java/util/zip/CRC32C", crc32cRoutines],
  ["java/util/zip/Adler32", adler32Routines],
  ["java/math/BigInteger", bigIntegerRoutines],
  ["sun/security/provider/MD5", md5Routines],
  ["sun/security/provider/SHA", sha1Routines],
  ["sun/security/provider/SHA2", sha2Routines],
]);

export class X64Routines implements Routines {
  private readonly tables = new Map<string, RoutineTable>();
  /** Caches each routine's `needs`: the compilers ask at every call site, and looking for a C function is slow. */
  private readonly isAvailable = new Map<Routine, boolean>();

  constructor(
    private readonly vm: Runtime,
    private readonly machine: Machine,
  ) {}

  has(method: Method): boolean {
    return this.find(method) !== undefined;
  }

  entryOf(method: Method): Address {
    const emit = this.find(method);
    if (emit === undefined) return 0;
    const { vm, machine } = this;
    const args = layOutArguments(COMPILED, method.argumentKinds).arguments.map(({ register }) => register);
    const slowPath = machine.c2i(method.argumentKinds);
    return machine.stub(`${method}${method.descriptor}`, (asm) => emit(asm, { vm, machine, method, args, slowPath }));
  }

  private find(method: Method): Emitter | undefined {
    const { owner, name, info } = method;
    const build = owner.loader.isBoot && info !== undefined ? TABLES.get(owner.name) : undefined;
    if (build === undefined) return undefined;
    if (!this.tables.has(owner.name)) this.tables.set(owner.name, build());
    const routine = this.tables.get(owner.name)?.[name + method.descriptor];
    if (typeof routine !== "object") return routine;
    if (!this.isAvailable.has(routine)) this.isAvailable.set(routine, routine.needs(this.machine, method));
    return this.isAvailable.get(routine) ? routine.emit : undefined;
  }
}
