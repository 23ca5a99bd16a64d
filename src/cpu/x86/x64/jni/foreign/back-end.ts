// The foreign function API's back end for x86-64.
import { Kind, kindOf, Signature } from "../../../../../classfile/descriptor.ts";
import type { Address } from "../../../../../heap/layout.ts";
import { PAGE_SIZE, type SystemThread } from "../../../../../host/machine-code.ts";
import { CodeMemory } from "../../../../../jit/code-memory.ts";
import type { ForeignBackEnd, Trampoline } from "../../../../../jni/back-end.ts";
import type { Method } from "../../../../../runtime/classes/method.ts";
import { MethodKind } from "../../../../../runtime/layout.ts";
import type { CallShape } from "../../../../../runtime/native-interface.ts";
import { Assembler } from "../../../assembler.ts";
import { D } from "../../../operands.ts";
import { loadPointer } from "../../abi/c-functions.ts";
import { EngineGlobal } from "../../globals.ts";
import type { Machine } from "../../machine.ts";
import { SCRATCH2 } from "../../registers.ts";
import { emitWrapper } from "../wrappers.ts";
import { emitDowncall } from "./downcalls.ts";
import { emitUpcall, HANDLE_ROOT } from "./upcalls.ts";

const TRAMPOLINE_SIZE = 32;
const WRONG_THREAD = "FATAL ERROR in native method: an upcall stub was called on a thread that C created\n";

const nameOf = ({ descriptor, parameters, results }: CallShape): string =>
  `${descriptor} ${[...parameters, ...results].map((storage) => storage && `${storage.type}:${storage.indexOrOffset}`)}`;

export class X64ForeignBackEnd implements ForeignBackEnd {
  constructor(
    private readonly machine: Machine,
    private readonly vmThread: SystemThread,
  ) {}

  publishTargetOffset(offset: number): void {
    this.machine.arena.setInt(EngineGlobal.downcallTarget, offset);
  }

  downcallWrapper(method: Method, shape: CallShape): Address {
    const { abi } = this.machine;
    return this.machine.stub(
      `downcall ${nameOf(shape)}${shape.capturedStates ? ` capturing ${shape.capturedStates}` : ""}`,
      (asm) => emitWrapper(asm, abi, method, (java) => emitDowncall(asm, abi.convention, shape, java, this.vmThread)),
    );
  }

  upcallEntry(shape: CallShape): { entry: Address; returnPc: Address } {
    const { machine, vmThread } = this;
    const kinds = [Kind.reference, ...new Signature(shape.descriptor).parameterTypes.map(kindOf)];
    const invokeBasic = machine.linker(MethodKind.invoke_basic, kinds);
    const wrongThread = this.fatalEntry(WRONG_THREAD);
    let returnPc = 0;
    const entry = machine.stub(`upcall ${nameOf(shape)}`, (asm) => {
      returnPc = emitUpcall(asm, machine.abi, { shape, kinds, invokeBasic, vmThread, wrongThread });
    });
    return { entry, returnPc };
  }

  fatalEntry(text: string): Address {
    return this.machine.stub(text.trim(), (asm) => this.machine.abi.emitFatalError(asm, text));
  }

  lookupSymbol(name: string): number {
    const { abi, arena } = this.machine;
    const emit = abi.lookupSymbols?.get(name);
    return emit === undefined ? 0 : arena.base + this.machine.stub(`syslookup ${name}`, (asm) => emit(asm, arena.base));
  }

  allocateTrampolines(): Trampoline[] {
    const page = this.machine.host.allocatePage();
    if (page === undefined) return [];
    const memory = new CodeMemory(page.bytes);
    return Array.from({ length: PAGE_SIZE / TRAMPOLINE_SIZE }, (_, index) => {
      const start = index * TRAMPOLINE_SIZE;
      return {
        address: page.address + start,
        aim(target, argument) {
          const asm = new Assembler(memory.begin(start, start + TRAMPOLINE_SIZE), start);
          asm.movImm(D, HANDLE_ROOT, argument);
          loadPointer(asm, SCRATCH2, target);
          asm.jmpIndirect(SCRATCH2);
          memory.finish(asm.position);
        },
      };
    });
  }
}
