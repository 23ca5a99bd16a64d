// A signature in the three conventions, from the declarations that the adapters are generated from.

import { basicTypeOf, Kind, kindOf, Signature, sourceName } from "../../classfile/descriptor.ts";
import { disassemble } from "../../cpu/x86/disassembler.ts";
import { BASELINE } from "../../cpu/x86/features.ts";
import { Reg } from "../../cpu/x86/operands.ts";
import { emitC2i, emitI2c } from "../../cpu/x86/x64/adapters.ts";
import { COMPILED, interpretedOffset, layOutArguments, microsoftX64, SYSTEM_V } from "../../cpu/x86/x64/conventions.ts";
import { MacroAssembler } from "../../cpu/x86/x64/macros.ts";
import { resultRegister } from "../../cpu/x86/x64/registers.ts";
import type { Stubs } from "../../cpu/x86/x64/stubs.ts";
import type { Argument } from "../../jit/target.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { CommandError } from "../../tools/command.ts";
import { variableAt } from "../debug-info.ts";
import type { SignatureView } from "../report.ts";

/** That of the machine at hand. */
export const C_CONVENTION = process.platform === "win32" ? microsoftX64() : SYSTEM_V;

const DESCRIPTOR = /^\((\[*([ZBCSIJFD]|L[^;.[]+;)){0,255}\)(V|\[*([ZBCSIJFD]|L[^;.[]+;))$/;
/** Enough for 255 arguments. */
const MAX_ADAPTER_SIZE = 8 * 1024;

/** For a static method with this descriptor. */
export function describeDescriptor(descriptor: string): SignatureView {
  if (!DESCRIPTOR.test(descriptor))
    throw new CommandError(`"${descriptor}" is not a method descriptor, such as (ILjava/lang/String;D)V`);
  return describe(`static ${descriptor}`, new Signature(descriptor), undefined, () => undefined);
}

export function describeSignature(method: Method): SignatureView {
  const receiver = method.isStatic ? undefined : method.owner.descriptor;
  const nameAt = (local: number): string | undefined =>
    method.hasCode ? variableAt(method, local, 0)?.name : undefined;
  return describe(method.sourceName, method.signature, receiver, nameAt);
}

function describe(
  name: string,
  { parameters, result, returnType }: Signature,
  receiver: string | undefined,
  nameAt: (local: number) => string | undefined,
): SignatureView {
  const types = receiver === undefined ? parameters : [receiver, ...parameters];
  const kinds = types.map((type) => kindOf(basicTypeOf(type)));
  const leading = receiver === undefined ? ["JNIEnv*", "jclass"] : ["JNIEnv*"];
  const compiled = layOutArguments(COMPILED, kinds);
  const native = layOutArguments(C_CONVENTION, [...leading.map(() => Kind.long), ...kinds]).arguments;
  const placeOf = ({ register, stackOffset }: Argument): string =>
    register === Reg.none ? `[sp+${stackOffset}]` : Reg[register];

  const places = leading.map((what, i) => [what, "", "", placeOf(native[i])]);
  compiled.arguments.forEach((argument, i) => {
    const what = `${sourceName(types[i])} ${nameAt(argument.local) ?? ""}`.trimEnd();
    const interpreted = `[sp+${interpretedOffset(compiled, argument)}], local ${argument.local}`;
    places.push([what, interpreted, placeOf(argument), placeOf(native[leading.length + i])]);
  });
  const resultKind = kindOf(returnType);
  const register = Reg[resultRegister(resultKind)];
  if (resultKind !== Kind.none)
    places.push([`returns ${sourceName(result)}`, `top of stack, in ${register}`, register, register]);

  const adapters = Object.entries({ i2c: emitI2c, c2i: emitC2i }).map(([adapter, emit]) => {
    const bytes = new Uint8Array(MAX_ADAPTER_SIZE);
    // An adapter calls no stub, so it can be assembled without a VM.
    const asm = new MacroAssembler(bytes, 0, {} as Stubs, BASELINE);
    emit(asm, compiled);
    return { name: adapter, machineCode: disassemble(bytes.subarray(0, asm.position), 0).map(({ text }) => text) };
  });
  return { name, places, adapters };
}
