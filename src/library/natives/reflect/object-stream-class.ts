import { initialize } from "../../../runtime/linking/initialization.ts";
import { staticNatives } from "../../../runtime/natives.ts";

export const objectStreamClassNatives = staticNatives("java/io/ObjectStreamClass", {
  "initNative()V": () => {},
  *"hasStaticInitializer(Ljava/lang/Class;)Z"(thread, mirror) {
    const klass = thread.vm.klassOfMirror(mirror);
    // OpenJDK asks through JNI, which initializes the class, and a program can tell.
    yield* initialize(thread, klass);
    return klass.declaredMethod("<clinit>", "()V") !== undefined;
  },
});
