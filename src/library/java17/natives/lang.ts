// The natives of `java.lang` and its helpers that later releases rename, change or drop.

import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { backtraceOf } from "../../../runtime/objects/throwables.ts";
import { findEntry, load } from "../../natives/lang/native-libraries.ts";
import { wait } from "../../natives/lang/object.ts";
import { initStackTraceElements } from "../../natives/lang/stack-traces.ts";
import { refuseToAttach } from "../../natives/lang/vm-support.ts";

export const langNatives = [
  instanceNatives("java/lang/Object", {
    "wait(J)V": wait,
  }),
  staticNatives("java/lang/StringUTF16", {
    "isBigEndian()Z": () => false,
  }),
  staticNatives("java/lang/StackTraceElement", {
    "initStackTraceElements([Ljava/lang/StackTraceElement;Ljava/lang/Throwable;)V": ({ vm }, array, throwable) =>
      initStackTraceElements(vm, array, backtraceOf(vm, throwable)),
  }),
  staticNatives("jdk/internal/loader/NativeLibraries", {
    "load(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;ZZZ)Z": load,
    // Early updates declare `load` with one flag fewer.
    "load(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;ZZ)Z": load,
    "unload(Ljava/lang/String;ZZJ)V": (thread, _name, _isBuiltIn, _isJni, handle) =>
      thread.vm.nativeInterface?.unload(thread, Number(handle)),
    "findEntry0(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;)J": findEntry,
  }),
  // There is no archive of shared classes, as with `-Xshare:off`.
  staticNatives("jdk/internal/misc/CDS", {
    "isDumpingClassList0()Z": () => false,
    "isDumpingArchive0()Z": () => false,
    "isSharingEnabled0()Z": () => false,
  }),
  instanceNatives("jdk/internal/perf/Perf", {
    "attach(Ljava/lang/String;II)Ljava/nio/ByteBuffer;": refuseToAttach,
  }),
  staticNatives("java/util/concurrent/atomic/AtomicLong", {
    "VMSupportsCS8()Z": () => true,
  }),
];
