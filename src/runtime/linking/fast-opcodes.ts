import { BasicType } from "../../classfile/descriptor.ts";

/**
 * The opcodes that replace an instruction once it is linked. Those for fields go by width and not by type, so `32`
 * serves int, float and reference alike. A field's operand becomes its offset.
 */
export enum FastOp {
  /** Only a `Probe` writes this one, over any instruction. */
  breakpoint = 0xca,
  getfield_byte,
  getfield_char,
  getfield_short,
  getfield_32,
  getfield_64,
  putfield_boolean,
  putfield_8,
  putfield_16,
  putfield_32,
  putfield_64,
  putfield_reference,
  getstatic_byte,
  getstatic_char,
  getstatic_short,
  getstatic_32,
  getstatic_64,
  putstatic_boolean,
  putstatic_8,
  putstatic_16,
  putstatic_32,
  putstatic_64,
  /** `aload_0` and the `getfield_32` that follows it. */
  aload_0_getfield_32,
  invokevirtual,
  /** A call with a receiver and only one possible target. */
  invokedirect,
  invokestatic,
  invokeinterface,
  /** An `invokevirtual` whose method has no vtable entry, such as an inherited default. */
  invokevirtual_by_search,
  /** An `invokeinterface` of a private or final method. */
  invokeinterface_direct,
  /** A signature-polymorphic call, linked to an adapter and its appendix. */
  invokehandle,
  invokedynamic,
  new,
  anewarray,
  multianewarray,
  checkcast,
  instanceof,
  ldc_32,
  ldc_reference,
  ldc_w_32,
  ldc_w_reference,
  ldc2_w,
}

/** How far the opcode that loads a `type` lies from `getfield_byte` or `getstatic_byte`. */
export function loadVariant(type: BasicType): number {
  if (type === BasicType.boolean || type === BasicType.byte) return 0;
  if (type === BasicType.char) return 1;
  if (type === BasicType.short) return 2;
  return type === BasicType.long || type === BasicType.double ? 4 : 3;
}

/** How far the opcode that stores a `type` lies from `putfield_boolean` or `putstatic_boolean`. */
export function storeVariant(type: BasicType): number {
  if (type === BasicType.boolean) return 0;
  if (type === BasicType.byte) return 1;
  if (type === BasicType.char || type === BasicType.short) return 2;
  return type === BasicType.long || type === BasicType.double ? 4 : 3;
}
