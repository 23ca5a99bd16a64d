// The natives behind `Linker`. The library has arranged a call by the time that it asks for a stub.
import { letterOf } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import type { CallShape, ForeignLinker, Storage } from "../../../runtime/native-interface.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { MethodTypeField } from "../../natives/invoke/member-resolution.ts";
import { nativeInterfaceOf } from "../../natives/lang/native-libraries.ts";

const ABI = "jdk/internal/foreign/abi";
const EntryPointField = instanceFields(`${ABI}/NativeEntryPoint`, { downcallStubAddress: "long" });
const StorageField = instanceFields(`${ABI}/VMStorage`, { type: "byte", indexOrOffset: "int" });
const CallRegsField = instanceFields(`${ABI}/UpcallLinker$CallRegs`, { argRegs: "reference", retRegs: "reference" });
const HandleField = instanceFields("java/lang/invoke/MethodHandle", { type: "reference" });

function linkerOf(vm: Runtime): ForeignLinker {
  const linker = nativeInterfaceOf(vm)?.foreign;
  if (linker === undefined) throw exception("UnsupportedOperationException", "this engine cannot call C");
  return linker;
}

function shapeOf(vm: Runtime, methodType: Ref, parameters: Ref, results: Ref): CallShape {
  const { objects, arena } = vm;
  const describe = (mirror: Ref): string => {
    const klass = vm.klassOfMirror(mirror);
    return klass.isPrimitive ? letterOf(klass.type) : "Ljava/lang/Object;";
  };
  const storageOf = (storage: Ref): Storage => ({
    type: arena.i8[objects.fieldAddress(storage, StorageField.type) >>> 0],
    indexOrOffset: objects.getInt(storage, StorageField.indexOrOffset),
  });
  const types = objects.elements(objects.getRef(methodType, MethodTypeField.ptypes));
  return {
    descriptor: `(${types.map(describe).join("")})${describe(objects.getRef(methodType, MethodTypeField.rtype))}`,
    parameters: objects.elements(parameters).map((storage) => (storage === NULL ? undefined : storageOf(storage))),
    results: objects.elements(results).map(storageOf),
  };
}

export const linkerNatives = (): NativeTable[] => [
  staticNatives("jdk/internal/vm/ForeignLinkerSupport", {
    "isSupported0()Z": ({ vm }) => vm.engine.createNativeInterface !== undefined,
  }),
  staticNatives(`${ABI}/NativeEntryPoint`, {
    "registerNatives()V": () => {},
    // The placeholders among the parameters tell whether there is a return buffer, and a critical function is called as any other.
    "makeDowncallStub(Ljava/lang/invoke/MethodType;Ljdk/internal/foreign/abi/ABIDescriptor;[Ljdk/internal/foreign/abi/VMStorage;[Ljdk/internal/foreign/abi/VMStorage;ZIZ)J":
      ({ vm }, type, _abi, parameters, results, _needsReturnBuffer, capturedStates) => {
        const shape = { ...shapeOf(vm, type, parameters, results), capturedStates };
        return BigInt(linkerOf(vm).downcall(shape, EntryPointField.downcallStubAddress));
      },
    // An entry point owns nothing: all those of one shape share a stub.
    "freeDowncallStub0(J)Z": () => true,
  }),
  staticNatives(`${ABI}/UpcallLinker`, {
    "registerNatives()V": () => {},
    "makeUpcallStub(Ljava/lang/invoke/MethodHandle;Ljdk/internal/foreign/abi/ABIDescriptor;Ljdk/internal/foreign/abi/UpcallLinker$CallRegs;ZJ)J":
      ({ vm }, handle, _abi, registers) => {
        const { objects } = vm;
        const parameters = objects.getRef(registers, CallRegsField.argRegs);
        const results = objects.getRef(registers, CallRegsField.retRegs);
        const shape = shapeOf(vm, objects.getRef(handle, HandleField.type), parameters, results);
        return BigInt(linkerOf(vm).upcall(shape, handle));
      },
  }),
  staticNatives(`${ABI}/UpcallStubs`, {
    "registerNatives()V": () => {},
    "freeUpcallStub0(J)Z": ({ vm }, address) => linkerOf(vm).freeUpcall(Number(address)),
  }),
];
