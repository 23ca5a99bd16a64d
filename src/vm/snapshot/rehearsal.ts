// Launches a small program in the VM that is about to be saved, so that what nearly every real one needs first is
// loaded, initialized and linked: JARs and class folders, lambdas, string concatenation and the launcher.
import { NULL } from "../../heap/layout.ts";
import type { CacheFolder } from "../../host/node/cache.ts";
import { makeScratchFolder, removeTree, writeFile } from "../../host/node/whole-files.ts";
import { writeZip } from "../../host/node/zip/zip-writer.ts";
import { setState } from "../../runtime/classes/class-builder.ts";
import { ClassState, type Klass } from "../../runtime/classes/klass.ts";
import { call } from "../../runtime/frames/calls.ts";
import { callStatic, callVirtual, construct } from "../../runtime/frames/library-calls.ts";
import { LoaderField } from "../../runtime/library/fields.ts";
import { instanceMethods, libraryConstructor, staticFields } from "../../runtime/library/members.ts";
import { HelperMethod, ShutdownMethod } from "../../runtime/library/methods.ts";
import { initialize, linkClass } from "../../runtime/linking/initialization.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { LaunchMode } from "../launch-request.ts";
import { FOLDER_CLASS, folderClass, MAIN_CLASS, mainClass } from "./rehearsal-program.ts";
import { libraryScript } from "./rehearsal-script.ts";
import { openClassPath, VmStatic } from "./resume.ts";
import { runScript } from "./script.ts";

const HELPER = "sun/launcher/LauncherHelper";

const LoaderStatic = staticFields("java/lang/ClassLoader", { scl: "reference" });

const HelperStatic = staticFields(HELPER, { appClass: "reference" });

const ShutdownStatic = staticFields("java/lang/Shutdown", { currentRunningHook: "int" });

const ClassPathMethod = instanceMethods("jdk/internal/loader/URLClassPath", { closeLoaders: "()Ljava/util/List;" });

const NEW_APP_LOADER = libraryConstructor(
  "jdk/internal/loader/ClassLoaders$AppClassLoader",
  "(Ljdk/internal/loader/BuiltinClassLoader;Ljdk/internal/loader/URLClassPath;)V",
);

export function* rehearse(thread: Thread, cache: CacheFolder): Steps {
  const { platform } = thread.vm.host;
  const { idioms, postponedClasses } = thread.vm.library.release.snapshot;
  const postponed = postponedClasses.map((name) => thread.vm.bootClass(name));
  for (const klass of postponed) yield* holdInitializer(thread, klass);
  // The locale's encoding may be ASCII.
  const parent = /^(\w:\\)?[\w /\\.-]+$/.test(cache.path) ? cache.path : platform.temporaryFolder();
  const folder = makeScratchFolder(parent, "rehearsal-");
  try {
    const jar = `${folder}${platform.fileSeparator}rehearsal.jar`;
    const manifest = `Manifest-Version: 1.0\r\nMain-Class: ${MAIN_CLASS}\r\nMulti-Release: true\r\n\r\n`;
    const entries = { "META-INF/MANIFEST.MF": Buffer.from(manifest), [`${MAIN_CLASS}.class`]: mainClass(idioms) };
    writeFile(jar, writeZip(entries));
    writeFile(`${folder}${platform.fileSeparator}${FOLDER_CLASS}.class`, folderClass());
    yield* launchApart(thread, jar, jar + platform.pathSeparator + folder);
    yield* runScript(thread, libraryScript(folder));
    yield* shutDownAndRecover(thread);
    for (const klass of postponed) releaseInitializer(thread, klass);
  } finally {
    removeTree(folder);
  }
}

/** A thread may use a class that it is initializing, and each instruction that does so goes on checking the class's state. */
function* holdInitializer(thread: Thread, klass: Klass): Steps {
  yield* initialize(thread, klass.superclass as Klass);
  yield* linkClass(thread, klass);
  klass.initializer = thread;
  setState(thread.vm, klass, ClassState.initializing);
}

function releaseInitializer({ vm }: Thread, klass: Klass): void {
  klass.initializer = undefined;
  setState(vm, klass, ClassState.linked);
}

/** A second application loader stands in for the real one, which has to stay empty. */
function* launchApart(thread: Thread, jar: string, classPath: string): Steps {
  const { vm } = thread;
  const { objects, strings } = vm;
  const real = thread.handle(objects.getStaticRef(LoaderStatic.scl));
  const path = thread.handle(yield* openClassPath(thread, classPath));
  const standIn = yield* construct(thread, NEW_APP_LOADER, objects.getRef(real.ref, LoaderField.parent), path.ref);
  objects.setStaticRef(LoaderStatic.scl, standIn);
  yield* callStatic(thread, HelperMethod.checkAndLoadMain, true, LaunchMode.Class, strings.create(FOLDER_CLASS));
  const main = vm.klassOfMirror(
    yield* callStatic(thread, HelperMethod.checkAndLoadMain, true, LaunchMode.Jar, strings.create(jar)),
  );
  yield* initialize(thread, main);
  yield* call(thread, main.method("main"), [objects.stringArrayOf([])]);
  yield* callVirtual(thread, path.ref, ClassPathMethod.closeLoaders);
  objects.setStaticRef(LoaderStatic.scl, real.ref);
  objects.setStaticRef(HelperStatic.appClass, NULL);
}

/** With no hooks, shutting down only moves two counters. */
function* shutDownAndRecover(thread: Thread): Steps {
  const { vm } = thread;
  yield* initialize(thread, vm.bootClass("java/lang/Shutdown"));
  const counters = [ShutdownStatic.currentRunningHook, VmStatic.initLevel];
  const values = counters.map((counter) => vm.objects.getStaticInt(counter));
  yield* callStatic(thread, ShutdownMethod.shutdown);
  for (const [i, counter] of counters.entries()) vm.objects.setStaticInt(counter, values[i]);
}
