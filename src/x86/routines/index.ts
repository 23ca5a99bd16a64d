import type { Address } from "../../heap/layout.ts";
import type { Method } from "../../runtime/method.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { COMPILED, layOutArguments } from "../conventions.ts";
import type { Machine } from "../machine.ts";
import { classRoutines, reflectArrayRoutines, reflectionRoutines } from "./classes.ts";
import { mathRoutines, strictMathRoutines } from "./math.ts";
import { objectRoutines, referenceRoutines, systemRoutines, threadRoutines } from "./objects.ts";
import type { Emitter, RoutineTable } from "./routine.ts";
import { unsafeRoutines } from "./unsafe.ts";

/** By class. A table is built only when one of its class's methods is first called. */
const TABLES = new Map<string, () => RoutineTable>([
  ["java/lang/Object", objectRoutines],
  ["java/lang/System", systemRoutines],
  ["java/lang/Thread", threadRoutines],
  ["java/lang/Class", classRoutines],
  ["java/lang/Math", mathRoutines],
  ["java/lang/StrictMath", strictMathRoutines],
  ["java/lang/ref/Reference", referenceRoutines],
  ["java/lang/ref/PhantomReference", referenceRoutines],
  ["java/lang/reflect/Array", reflectArrayRoutines],
  ["jdk/internal/misc/Unsafe", unsafeRoutines],
  ["jdk/internal/reflect/Reflection", reflectionRoutines],
]);

export class Routines {
  private readonly tables = new Map<string, RoutineTable>();

  constructor(
    private readonly vm: Runtime,
    private readonly machine: Machine,
  ) {}

  has(method: Method): boolean {
    return this.find(method) !== undefined;
  }

  /** The code that stands in for `method`, or 0. */
  entryOf(method: Method): Address {
    const emit = this.find(method);
    if (emit === undefined) return 0;
    const { vm, machine } = this;
    const args = layOutArguments(COMPILED, method.argumentKinds).arguments.map(({ register }) => register);
    const slowPath = machine.c2i(method.argumentKinds);
    return machine.stub(`${method}${method.descriptor}`, (asm) => emit(asm, { vm, machine, method, args, slowPath }));
  }

  private find({ owner, name, info, descriptor }: Method): Emitter | undefined {
    const build = owner.loader.isBoot && info !== undefined ? TABLES.get(owner.name) : undefined;
    if (build === undefined) return undefined;
    if (!this.tables.has(owner.name)) this.tables.set(owner.name, build());
    const routine = this.tables.get(owner.name)?.[name + descriptor];
    if (typeof routine !== "object") return routine;
    return routine.needs(this.machine) ? routine.emit : undefined;
  }
}
