// How JNI's functions are declared, and their order in the JNIEnv table.

import { BasicType } from "../classfile/descriptor.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Method } from "../runtime/classes/method.ts";
import { JniVersion } from "../runtime/native-interface.ts";
import type { Value } from "../runtime/objects/values.ts";
import type { Steps } from "../runtime/threads/thread.ts";
import type { Arguments } from "./arguments.ts";
import type { FastPath, JniBackEnd } from "./back-end.ts";
import type { Env } from "./env.ts";
import type { Libraries } from "./libraries.ts";
import type { MemberIds } from "./member-ids.ts";
import type { GlobalReferences } from "./references.ts";

/**
 * How a function's result reaches C. An object becomes a new local reference. "pointer" also covers an ID, and a
 * reference that the function has made itself. A function that throws makes the exception pending and returns 0, or -1
 * if it returns a "status".
 */
export type Returns = BasicType | "pointer" | "status";

// biome-ignore lint/suspicious/noConfusingVoidType: a void function returns nothing.
export type Outcome = Value | void;

export interface JniFunction {
  readonly returns: Returns;
  /** A body that may call Java, collect or block returns `Steps`. */
  readonly body: (env: Env, args: Arguments) => Outcome | Steps<Outcome>;
  readonly fastPath: FastPath | undefined;
}

export type Define = (name: string, returns: Returns, body: JniFunction["body"], fastPath?: FastPath) => void;

/** What all of a VM's threads share. */
export interface Shared {
  readonly backEnd: JniBackEnd;
  readonly globals: GlobalReferences;
  readonly methods: MemberIds<Method>;
  readonly fields: MemberIds<Field>;
  readonly libraries: Libraries;
  readonly javaVm: { readonly address: number };
}

const { boolean, byte, char, short, int, long, float, double, reference } = BasicType;
/** In the order of the table's families. */
export const PRIMITIVE_TYPES = [boolean, byte, char, short, int, long, float, double];
export const VALUE_TYPES = [reference, ...PRIMITIVE_TYPES];
export const RESULT_TYPES = [...VALUE_TYPES, BasicType.void];
/** A call takes its arguments as variadic ones, in a `va_list` or in an array. */
export const CALL_FORMS = ["", "V", "A"] as const;

/** A type as the functions' names spell it, such as the `Int` of `GetIntField`. */
export function typeName(type: BasicType): string {
  return type === reference ? "Object" : BasicType[type][0].toUpperCase() + BasicType[type].slice(1);
}

/** The names of the functions, in the order of that version's table. */
export function tableOrder(version: JniVersion): string[] {
  const family = (pattern: string, types: BasicType[]): string[] =>
    types.map((type) => pattern.replace("*", typeName(type)));
  const forms = (name: string): string[] => CALL_FORMS.map((form) => name + form);
  const calls = (pattern: string): string[] => family(pattern, RESULT_TYPES).flatMap(forms);
  return [
    "GetVersion DefineClass FindClass FromReflectedMethod FromReflectedField ToReflectedMethod GetSuperclass",
    "IsAssignableFrom ToReflectedField Throw ThrowNew ExceptionOccurred ExceptionDescribe ExceptionClear FatalError",
    "PushLocalFrame PopLocalFrame NewGlobalRef DeleteGlobalRef DeleteLocalRef IsSameObject NewLocalRef",
    "EnsureLocalCapacity AllocObject",
    ...forms("NewObject"),
    "GetObjectClass IsInstanceOf GetMethodID",
    ...calls("Call*Method"),
    ...calls("CallNonvirtual*Method"),
    "GetFieldID",
    ...family("Get*Field", VALUE_TYPES),
    ...family("Set*Field", VALUE_TYPES),
    "GetStaticMethodID",
    ...calls("CallStatic*Method"),
    "GetStaticFieldID",
    ...family("GetStatic*Field", VALUE_TYPES),
    ...family("SetStatic*Field", VALUE_TYPES),
    "NewString GetStringLength GetStringChars ReleaseStringChars NewStringUTF GetStringUTFLength GetStringUTFChars",
    "ReleaseStringUTFChars GetArrayLength NewObjectArray GetObjectArrayElement SetObjectArrayElement",
    ...family("New*Array", PRIMITIVE_TYPES),
    ...family("Get*ArrayElements", PRIMITIVE_TYPES),
    ...family("Release*ArrayElements", PRIMITIVE_TYPES),
    ...family("Get*ArrayRegion", PRIMITIVE_TYPES),
    ...family("Set*ArrayRegion", PRIMITIVE_TYPES),
    "RegisterNatives UnregisterNatives MonitorEnter MonitorExit GetJavaVM GetStringRegion GetStringUTFRegion",
    "GetPrimitiveArrayCritical ReleasePrimitiveArrayCritical GetStringCritical ReleaseStringCritical NewWeakGlobalRef",
    "DeleteWeakGlobalRef ExceptionCheck NewDirectByteBuffer GetDirectBufferAddress GetDirectBufferCapacity",
    "GetObjectRefType GetModule",
    ...(version >= JniVersion.v21 ? ["IsVirtualThread"] : []),
    ...(version >= JniVersion.v24 ? ["GetStringUTFLengthAsLong"] : []),
  ].flatMap((names) => names.split(" "));
}
