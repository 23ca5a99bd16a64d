// The natives of `java.lang` and its helpers that came or changed with Java 21.
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { positionsIn } from "../../../runtime/objects/throwables.ts";
import { wait } from "../../natives/lang/object.ts";
import { initStackTraceElements } from "../../natives/lang/stack-traces.ts";
import { refuseToAttach } from "../../natives/lang/vm-support.ts";

export const langNatives = [
  instanceNatives("java/lang/Object", { "wait0(J)V": wait }),
  staticNatives("java/lang/StackTraceElement", {
    "initStackTraceElements([Ljava/lang/StackTraceElement;Ljava/lang/Object;I)V": ({ vm }, array, backtrace) =>
      initStackTraceElements(vm, array, positionsIn(vm, backtrace)),
  }),
  staticNatives("java/lang/ref/Finalizer", {
    "isFinalizationEnabled()Z": ({ vm }) => vm.options.finalizes,
    // The report is for the flight recorder.
    "reportComplete(Ljava/lang/Object;)V": () => {},
  }),
  staticNatives("jdk/internal/misc/PreviewFeatures", { "isPreviewEnabled()Z": ({ vm }) => vm.options.enablePreview }),
  instanceNatives("jdk/internal/perf/Perf", { "attach0(I)Ljava/nio/ByteBuffer;": refuseToAttach }),
];
