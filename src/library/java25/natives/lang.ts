// The natives of `java.lang` and its helpers that came or changed with Java 25.

import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { sleepNanoseconds } from "../../java21/natives/thread.ts";
import { clear } from "../../natives/lang/reference.ts";
import { THREAD } from "../../natives/lang/threads.ts";

export const langNatives = [
  staticNatives(THREAD, { "sleepNanos0(J)V": sleepNanoseconds }),
  instanceNatives("java/lang/ref/PhantomReference", { "clear0()V": clear }),
  // There is no archive of shared classes, as with `-Xshare:off`.
  staticNatives("jdk/internal/misc/CDS", { "getCDSConfigStatus()I": () => 0 }),
  // No compiler makes vector code, so the Vector API finds no instructions to build on.
  staticNatives("jdk/internal/vm/vector/VectorSupport", {
    "getCPUFeatures()Ljava/lang/String;": ({ vm }) => vm.strings.create(""),
  }),
];
