// Makes a restored library the new process's own. The fields here are those of every release and platform, and the
// library's profile has the others.
import { NULL, type Ref } from "../../heap/layout.ts";
import { processProperties } from "../../library/natives/lang/properties.ts";
import { Signals } from "../../library/natives/lang/signal.ts";
import { start, Threads } from "../../library/natives/lang/threads.ts";
import { call } from "../../runtime/frames/calls.ts";
import { callVirtual, construct } from "../../runtime/frames/library-calls.ts";
import { SystemStatic } from "../../runtime/library/fields.ts";
import { instanceFields, instanceMethods, libraryConstructor, staticFields } from "../../runtime/library/members.ts";
import { PropertiesMethod } from "../../runtime/library/methods.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import type { ProcessState } from "./format.ts";

const HashMapMethod = instanceMethods("java/util/HashMap", {
  put: "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
});

const NEW_CLASS_PATH = libraryConstructor("jdk/internal/loader/URLClassPath", "(Ljava/lang/String;Z)V");

export const VmStatic = staticFields("jdk/internal/misc/VM", {
  initLevel: "int",
  directMemory: "long",
  savedProps: "reference",
});

const LoadersStatic = staticFields("jdk/internal/loader/ClassLoaders", { APP_LOADER: "reference" });

const BuiltInLoaderField = instanceFields("jdk/internal/loader/BuiltinClassLoader", { ucp: "reference" });

const ConcurrentMapStatic = staticFields("java/util/concurrent/ConcurrentHashMap", { NCPU: "int" });

const CollectionsStatic = staticFields("java/util/ImmutableCollections", { SALT32L: "long", REVERSE: "boolean" });

/** Takes the place of `boot`. */
export function* resume(thread: Thread, state: ProcessState, late: ReadonlyMap<string, string>): Steps<boolean> {
  const { vm } = thread;
  const [main, ...daemons] = state.threads;
  vm.service(Threads).add(thread, vm.root(main));
  // Each was waiting for work at the top of its loop, so it loses nothing by starting over.
  for (const root of daemons) start(vm, vm.root(root));
  for (const root of state.threads) vm.heap.roots.remove(root);
  for (const [number, handler] of state.signals) vm.service(Signals).install(number, handler);
  yield* adoptProcess(thread, late);
  return true;
}

export function* adoptProcess(thread: Thread, late: ReadonlyMap<string, string>): Steps {
  const { vm } = thread;
  const { objects, options, strings } = vm;
  const properties = new Map([...Object.entries(processProperties(vm)), ...late]);
  const [key, value] = [thread.handle(NULL), thread.handle(NULL)];
  for (const entry of properties) {
    key.ref = strings.create(entry[0]);
    value.ref = strings.create(entry[1]);
    yield* callVirtual(thread, objects.getStaticRef(SystemStatic.props), PropertiesMethod.put, key.ref, value.ref);
    yield* callVirtual(thread, objects.getStaticRef(VmStatic.savedProps), HashMapMethod.put, key.ref, value.ref);
  }
  for (const name of vm.library.release.snapshot.propertyHolders) {
    const holder = vm.bootClass(name);
    if (holder.isInitialized) yield* call(thread, holder.method("<clinit>", "()V"), []);
  }
  yield* vm.library.platform.adoptProcess(thread, properties.get("user.dir") as string);
  yield* vm.library.release.snapshot.adoptProperties(thread, late);

  const classPath = properties.get("java.class.path") as string;
  const path = yield* openClassPath(
    thread,
    classPath === "" && options.properties.has("jdk.module.main") ? undefined : classPath,
  );
  objects.setRef(objects.getStaticRef(LoadersStatic.APP_LOADER), BuiltInLoaderField.ucp, path);

  if (["", "-1"].includes(options.properties.get("sun.nio.MaxDirectMemorySize") ?? ""))
    objects.setStaticLong(VmStatic.directMemory, BigInt(vm.heap.maxSize));
  objects.setStaticInt(ConcurrentMapStatic.NCPU, options.processors || vm.host.resources.processorCount());
  // The order in which `Set.of` and `Map.of` iterate is meant to vary from run to run.
  const salt =
    Math.imul(Number(vm.host.clock.monotonicNanoseconds() & 0x7fffffffn), 0x9e3779b1) ^
    (vm.host.clock.epochMilliseconds() & 0xffff);
  objects.setStaticLong(CollectionsStatic.SALT32L, BigInt(salt >>> 0));
  objects.setStaticInt(CollectionsStatic.REVERSE, ~salt & 1);
}

export const openClassPath = (thread: Thread, classPath: string | undefined): Steps<Ref> =>
  construct(thread, NEW_CLASS_PATH, thread.vm.strings.create(classPath), false);
