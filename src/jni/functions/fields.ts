// The functions that find, read and write fields.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Address } from "../../heap/layout.ts";
import { fieldOf, reflectField } from "../../library/natives/reflect/members.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { exception, nonNull } from "../../runtime/objects/exceptions.ts";
import { readValue, type Value } from "../../runtime/objects/values.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import type { Arguments } from "../arguments.ts";
import type { Env } from "../env.ts";
import { type Define, type Shared, typeName, VALUE_TYPES } from "../function-table.ts";

export function defineFields(define: Define, { fields }: Shared): void {
  define("FromReflectedField", "pointer", function* ({ vm, thread }, args) {
    const field = fieldOf(vm, args.instance("java/lang/reflect/Field"));
    yield* initialize(thread, field.owner);
    return fields.idOf(field);
  });
  define("ToReflectedField", BasicType.reference, ({ thread }, args) => {
    args.reference();
    return reflectField(thread, fields.memberOf(args.pointer()));
  });

  for (const isStatic of [false, true]) {
    const kind = isStatic ? "Static" : "";
    const locate = (args: Arguments): Address => {
      const [holder, field] = [args.object(), fields.memberOf(args.pointer())];
      return field.isStatic ? field.offset : nonNull(holder) + field.offset;
    };
    define(`Get${kind}FieldID`, "pointer", function* (env, args) {
      return fields.idOf(yield* findField(env, args, isStatic));
    });
    for (const type of VALUE_TYPES) {
      const name = `${kind}${typeName(type)}Field`;
      const isPlain = !isStatic && type !== BasicType.reference;
      define(
        `Get${name}`,
        type,
        ({ vm }, args) => readValue(vm.arena, type, locate(args)),
        isPlain ? { op: "getField", type } : undefined,
      );
      define(
        `Set${name}`,
        BasicType.void,
        ({ vm }, args) => vm.objects.write(type, locate(args), newValue(args, type)),
        isPlain && type !== BasicType.boolean ? { op: "setField", type } : undefined,
      );
    }
  }
}

/** A boolean field takes the low bit, as it does from `putfield`. */
const newValue = (args: Arguments, type: BasicType): Value =>
  type === BasicType.boolean ? args.int() & 1 : args.value(type);

function* findField({ thread }: Env, args: Arguments, isStatic: boolean): Steps<Field> {
  const [klass, name, descriptor] = [args.klass(), args.text() ?? "", args.text() ?? ""];
  if (klass.file !== undefined) yield* initialize(thread, klass);
  // A static field does not hide an inherited instance field of its name, nor the reverse.
  for (let owner: Klass | undefined = klass; owner !== undefined; owner = owner.superclass) {
    const field = owner.findField(name, descriptor);
    if (field?.isStatic === isStatic) return field;
  }
  throw exception("NoSuchFieldError", isStatic ? name : `${klass.binaryName}.${name} ${descriptor}`);
}
