// The methods that every supported library has, and that several files call. A method that only one file calls is
// declared in that file.
import { instanceMethods, staticMethods } from "./members.ts";

export const FinalizerMethod = staticMethods("java/lang/ref/Finalizer", { register: "(Ljava/lang/Object;)V" });

export const PropertiesMethod = instanceMethods("java/util/Properties", {
  getProperty: "(Ljava/lang/String;)Ljava/lang/String;",
  put: "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
});

export const ShutdownMethod = staticMethods("java/lang/Shutdown", { shutdown: "()V" });

export const VersionPropsMethod = staticMethods("java/lang/VersionProps", { print: "(Z)V" });

export const ThrowableMethod = instanceMethods("java/lang/Throwable", {
  getLocalizedMessage: "()Ljava/lang/String;",
  getCause: "()Ljava/lang/Throwable;",
  printStackTrace: "()V",
});

export const ObjectMethod = instanceMethods("java/lang/Object", {
  toString: "()Ljava/lang/String;",
  equals: "(Ljava/lang/Object;)Z",
  finalize: "()V",
});

/** The result of `describeModule` differs between updates of the library. */
export const HelperMethod = staticMethods("sun/launcher/LauncherHelper", {
  showSettings: "(ZLjava/lang/String;JJJ)V",
  showResolvedModules: "()V",
  listModules: "()V",
  checkAndLoadMain: "(ZILjava/lang/String;)Ljava/lang/Class;",
  expandArgs: "([Ljava/lang/String;)[Ljava/lang/String;",
  describeModule: undefined,
});
