import { BasicType } from "../../classfile/descriptor.ts";

/**
 * The opcodes that replace an instruction once it is linked. The opcodes for fields go by width and not by type, so `32`
 * serves int, float and reference alike. A field's operand becomes its offset. The numbers follow the specification's
 * last opcode and must fit a byte, but their order means nothing.
 */
export enum FastOp {
  /** Only a `Probe` writes this opcode, over any instruction. */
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

/** The linked `getstatic` or `getfield` of a field of this type. */
export function loadOpcode(type: BasicType, isStatic: boolean): FastOp {
  switch (type) {
    case BasicType.boolean:
    case BasicType.byte:
      return isStatic ? FastOp.getstatic_byte : FastOp.getfield_byte;
    case BasicType.char:
      return isStatic ? FastOp.getstatic_char : FastOp.getfield_char;
    case BasicType.short:
      return isStatic ? FastOp.getstatic_short : FastOp.getfield_short;
    case BasicType.long:
    case BasicType.double:
      return isStatic ? FastOp.getstatic_64 : FastOp.getfield_64;
    default:
      return isStatic ? FastOp.getstatic_32 : FastOp.getfield_32;
  }
}

/** The linked `putstatic` or `putfield`. A static reference lies in a root, and needs no write barrier. */
export function storeOpcode(type: BasicType, isStatic: boolean): FastOp {
  switch (type) {
    case BasicType.boolean:
      return isStatic ? FastOp.putstatic_boolean : FastOp.putfield_boolean;
    case BasicType.byte:
      return isStatic ? FastOp.putstatic_8 : FastOp.putfield_8;
    case BasicType.char:
    case BasicType.short:
      return isStatic ? FastOp.putstatic_16 : FastOp.putfield_16;
    case BasicType.long:
    case BasicType.double:
      return isStatic ? FastOp.putstatic_64 : FastOp.putfield_64;
    case BasicType.reference:
      return isStatic ? FastOp.putstatic_32 : FastOp.putfield_reference;
    default:
      return isStatic ? FastOp.putstatic_32 : FastOp.putfield_32;
  }
}
