// JNI's back end for x86-64. This folder takes the places of C's arguments from the `Abi`, and is loaded with JNI itself.
import type { Address } from "../../../../heap/layout.ts";
import type { SystemThread } from "../../../../host/machine-code.ts";
import type { Arguments, JavaArguments } from "../../../../jni/arguments.ts";
import type { FastPath, ForeignBackEnd, JniBackEnd, VmFunctions } from "../../../../jni/back-end.ts";
import type { Env } from "../../../../jni/env.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import type { Machine } from "../machine.ts";
import { CallArguments, RecordArguments, RowArguments } from "./arguments.ts";
import { X64ForeignBackEnd } from "./foreign/back-end.ts";
import { emitFunctionEntries } from "./function-entries.ts";
import { emitVmFunctions } from "./vm-functions.ts";
import { wrapperFor } from "./wrappers.ts";

export class X64JniBackEnd implements JniBackEnd {
  readonly pointerSize = 8;

  constructor(private readonly machine: Machine) {}

  wrapperFor(method: Method): Address {
    return wrapperFor(this.machine, method);
  }

  emitEnvFunctions(fastPaths: readonly (FastPath | undefined)[], vmThread: SystemThread): Address[] {
    let entries: Address[] = [];
    this.machine.stub("JNI functions", (asm) => {
      entries = emitFunctionEntries(asm, this.machine.abi, fastPaths, vmThread);
    });
    return entries;
  }

  emitVmFunctions(vmThread: SystemThread, versions: readonly number[]): VmFunctions {
    return emitVmFunctions(this.machine, vmThread, versions);
  }

  callArguments(env: Env): Arguments {
    return new CallArguments(env, this.machine.abi.convention);
  }

  listArguments(env: Env, list: number): JavaArguments {
    const { convention } = this.machine.abi;
    return convention.vaList === "row" ? new RowArguments(env, list) : new RecordArguments(env, convention, list);
  }

  createForeignBackEnd(vmThread: SystemThread): ForeignBackEnd {
    return new X64ForeignBackEnd(this.machine, vmThread);
  }
}
