// Makes the record through which running code calls a method.
import { Op } from "../../classfile/opcodes.ts";
import type { MethodRecord } from "../../heap/layout.ts";
import { InterpretedFrame, LockRecord } from "../frames/layout.ts";
import { MethodKind, MethodLayout, SiteLayout } from "../layout.ts";
import { LambdaFormField, MemberNameField, MethodHandleField } from "../library/fields.ts";
import { rewriteBytecode } from "../linking/rewriter.ts";
import type { Runtime } from "../runtime.ts";
import type { Method } from "./method.ts";

const BIT_CASTS = new Set(["floatToRawIntBits", "intBitsToFloat", "doubleToRawLongBits", "longBitsToDouble"]);
/** Beyond `max_stack`: an appendix, and the return pc and saved frame pointer. */
const EXTRA_SLOTS = 3;

export function createRecord(vm: Runtime, method: Method): MethodRecord {
  const { arena, metadata } = vm;
  const { group } = method.owner;
  const record = metadata.allocate(MethodLayout.size, group?.metadata) as MethodRecord;
  let extraLocals = 0;
  let maxStack = 0;
  if (method.hasCode) {
    const { code } = method;
    method.bytecode = vm.bytecodeSpace.allocate(code.bytecode.length, group?.bytecode);
    const { below, above } = rewriteBytecode(arena, code.bytecode, method.bytecode);
    const constants = below * SiteLayout.constantSize;
    method.cache = metadata.allocate(constants + above * SiteLayout.size, group?.metadata) + constants;
    method.siteCount = above;
    extraLocals = code.maxLocals - method.argumentSlots;
    maxStack = code.maxStack;
  }
  method.record = record;
  method.id = vm.methods.length;
  vm.methods.push(method);
  group?.methods.push(method);
  arena.setPointer(record + MethodLayout.bytecode, method.bytecode);
  arena.setPointer(record + MethodLayout.cache, method.cache);
  arena.setInt(record + MethodLayout.id, method.id);
  arena.setInt(record + MethodLayout.mirror, method.owner.mirror);
  arena.setInt(record + MethodLayout.parameterSlots, method.argumentSlots);
  arena.setInt(record + MethodLayout.extraLocals, extraLocals);
  arena.setInt(
    record + MethodLayout.frameSize,
    8 * (extraLocals + maxStack + EXTRA_SLOTS) - InterpretedFrame.monitorTop + LockRecord.size,
  );
  arena.setInt(record + MethodLayout.kind, kindOfMethod(method));
  arena.setInt(record + MethodLayout.resultKind, method.resultKind);
  arena.setInt(record + MethodLayout.resultType, method.signature.returnType);
  arena.setInt(record + MethodLayout.isStatic, method.isStatic ? 1 : 0);
  vm.engine.methodLinked(method);
  return record;
}

export const isObjectInit = ({ name, owner }: Method): boolean => name === "<init>" && owner.superclass === undefined;

export function kindOfMethod(method: Method): MethodKind {
  const { name } = method;
  if (isObjectInit(method)) return MethodKind.object_init;
  if (method.isSynchronized)
    return method.hasCode ? MethodKind.zerolocals_synchronized : MethodKind.native_synchronized;
  if (method.hasCode) {
    const { bytecode } = method.code;
    if (bytecode.length === 1 && bytecode[0] === Op.return) return MethodKind.empty;
    const isAccessor =
      bytecode.length === 5 && bytecode[0] === Op.aload_0 && bytecode[1] === Op.getfield && !method.isStatic;
    return isAccessor &&
      method.argumentSlots === 1 &&
      method.descriptor.endsWith(method.file.pool.memberDescriptor((bytecode[2] << 8) | bytecode[3])) &&
      bytecode[4] !== Op.athrow
      ? MethodKind.accessor
      : MethodKind.zerolocals;
  }
  if (method.isNative && method.info === undefined && method.native === undefined) {
    if (name === "invokeBasic") return MethodKind.invoke_basic;
    if (name === "linkToNative") return MethodKind.link_to_native;
    return name === "linkToVirtual" || name === "linkToInterface"
      ? MethodKind.link_to_dispatch
      : MethodKind.link_to_direct;
  }
  return method.owner.loader.isBoot && BIT_CASTS.has(name) ? MethodKind.bit_cast : MethodKind.native;
}

/** The offsets of the three fields that lead from a method handle to its target's record. */
export interface HandleLayout {
  /** `MethodHandle.form`, then `LambdaForm.vmentry`, then `MemberName.vmtarget`. */
  readonly form: number;
  readonly vmentry: number;
  readonly vmtarget: number;
}

export const handleLayoutOf = (vm: Runtime): HandleLayout => ({
  form: vm.objects.offsetOf(MethodHandleField.form),
  vmentry: vm.objects.offsetOf(LambdaFormField.vmentry),
  vmtarget: vm.objects.offsetOf(MemberNameField.vmtarget),
});
