// What differs between builds of the class library: a release's additions to the common core, and a platform's. The
// runtime asks its profile, and never tests a version number. `library/` implements the profiles, and `vm/` chooses one.
import type { Dialect } from "../../classfile/verifier/environment.ts";
import type { Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { SystemError } from "../../host/posix/errors.ts";
import type { Open } from "../../host/posix/file-system.ts";
import type { OpenFile } from "../../host/posix/open-file.ts";
import type { StandardStream } from "../../host/surroundings.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import type { JniVersion } from "../native-interface.ts";
import type { NativeFunction } from "../natives.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread, ThreadStatus } from "../threads/thread.ts";
import type { StaticField } from "./members.ts";

export interface LibraryProfile {
  readonly release: Release;
  readonly platform: Platform;
  /** Our implementation of a native method, if the method is the library's. */
  findNative(method: Method): NativeFunction | undefined;
}

/** A feature release of Java, with all its updates. */
export interface Release {
  /** `java.vm.specification.version`. */
  readonly specificationVersion: string;
  /** The major version of the newest class files that the release accepts, and of those with preview features. */
  readonly classFileVersion: number;
  readonly errors: ErrorProfile;
  /** What `RuntimeMXBean.getManagementSpecVersion` answers. */
  readonly managementVersion: string;
  readonly threads: ThreadProfile;
  /** Whether a virtual thread keeps its carrier while it holds a monitor, waits to enter one or is in `Object.wait`. */
  readonly pinsOnMonitors: boolean;
  readonly snapshot: SnapshotProfile;
  /** The classes that the library counts on the VM to initialize before the module system starts. */
  readonly earlyClasses: readonly string[];
  /** The methods whose interpreted frames a native reads, as patterns of `-XX:CompileCommand`. */
  readonly neverCompiled: readonly string[];
  /** Whether the portable engine runs an earlier release's native in place of this method's bytecode, which is far slower. */
  prefersNative(method: Method): boolean;
  /** The constants of `SystemProps.Raw` that give the places of the encodings among the platform's properties. */
  readonly encodingPlaces: Readonly<{ file: StaticField<"int"> } & Partial<Record<StandardStream, StaticField<"int">>>>;
  /** The standard streams that follow a property `<stream>.encoding` of their own, and not `file.encoding`. */
  readonly streamsWithEncoding: readonly StandardStream[];
  /** Fills the fields of a class's mirror that only some releases have. Called again when the class gets a protection domain. */
  completeMirror(vm: Runtime, klass: Klass): void;
  /** Whether `linkCallSite` or `linkDynamicConstant` takes the constant-pool entry's index as its second parameter. */
  takesPoolIndex(linker: Method): boolean;
  /** What `GetVersion` answers. */
  readonly jniVersion: JniVersion;
  /** Warns or throws, as the library sees fit, before a native method is bound to a C function that was found by name. */
  checkNativeAccess(thread: Thread, method: Method): Steps | undefined;
  /** A `ByteBuffer` over memory that Java does not own. */
  newDirectBuffer(thread: Thread, pointer: bigint, capacity: number): Steps<Ref>;
  /** Whether this library's `java` would look for the time zone in /etc/timezone. */
  readsEtcTimezone(vm: Runtime): boolean;
  /** Waits in a native method. A virtual thread cannot leave its carrier there, so its scheduler may start another. */
  compensating<Result>(thread: Thread, wait: Steps<Result>): Steps<Result>;
  /** The class that serves in place of one which the library asks for by name, and which its build lacks. */
  counterpartOf(vm: Runtime, className: string): string | undefined;
  /** `-showversion`. */
  showVersion(thread: Thread, toStandardError: boolean): Steps;
  /** Calls the entry point of a class that the launcher's helper has accepted, and that is initialized. */
  callMain(thread: Thread, mainClass: Klass, args: readonly string[]): Steps<unknown>;
}

/** The rule that keeps a class from extending a sealed one. */
export type SealRule = "module" | "package" | "list";

/** The errors that a release's own `java` reports differently from another's. Each function gives a message. */
export interface ErrorProfile {
  readonly verifier: Dialect;
  noSuchField(named: Klass, name: string, descriptor: string): string;
  notPermitted(vm: Runtime, klass: Klass, sealed: Klass, broken: SealRule): string;
  /** Follows the name of a method, and precedes that of a class which cannot make a special call of the method. */
  readonly notDirectInterface: string;
  /** Whether an interface call reports conflicting default methods as a virtual call does, and not as a missing body. */
  readonly interfacesReportConflicts: boolean;
  /** For a child process that could not be started. */
  cannotStart(errno: number, description: string): string;
}

/** How a release keeps a thread's state. Each `object` is a `java.lang.Thread`. */
export interface ThreadProfile {
  /** Whether a thread dump has the system's id of a thread in decimal, and after the thread's number too. */
  readonly dumpsDecimalIds: boolean;
  setStatus(vm: Runtime, object: Ref, status: ThreadStatus): void;
  isDaemon(vm: Runtime, object: Ref): boolean;
  priorityOf(vm: Runtime, object: Ref): number;
  /** In bytes, or 0 if the program has left the size to the VM. */
  stackSizeOf(vm: Runtime, object: Ref): number;
  /** The `Runnable` that the thread was made with, or null. */
  taskOf(vm: Runtime, object: Ref): Ref;
  /** The group "main", made before there is a current `java.lang.Thread`. */
  newMainGroup(thread: Thread, systemGroup: Ref): Steps<Ref>;
  /** Gives a thread that the VM made a new `java.lang.Thread`, which its group need not list yet. */
  attach(thread: Thread, name: string, group: Root, isDaemon: boolean): Steps;
  /** Makes an attached thread's group list the thread. */
  addToGroup(thread: Thread, group: Ref): Steps;
  /** The work of a thread that `Thread.start` has started. */
  run(thread: Thread): Steps;
}

/** Something that programs often do, and for which a release's library generates classes. */
export type Idiom = "concatenationClasses" | "records" | "patternSwitches" | "reflectionByHandles";

/** Where a booted library holds what belongs to its process. Only reading a release's sources can tell. */
export interface SnapshotProfile {
  /** Classes that take something from the process as they initialize. A snapshot must not hold one initialized. */
  readonly processBoundClasses: readonly string[];
  /** Classes that the rehearsal uses with their static fields at zero. They initialize when the program first uses them. */
  readonly postponedClasses: readonly string[];
  /** What the rehearsal does besides that of every release. */
  readonly idioms: readonly Idiom[];
  /** Classes that only copy properties or the VM's answers into their static fields, so that their initializers can run again. */
  readonly propertyHolders: readonly string[];
  /** The property that the library has only if that stream is a terminal. Its value is the terminal's encoding. */
  readonly terminalProperties: Readonly<Partial<Record<"stdout" | "stderr", string>>>;
  /** Lets one of the library's own threads, which is waiting for work, run again from its start. */
  rewindThread(vm: Runtime, object: Ref): void;
  /** Does what the boot would have done with the command line's `properties`, beyond copying them. */
  adoptProperties(thread: Thread, properties: ReadonlyMap<string, string>): Steps;
  /** Where `java.io.File` has its `FileSystem`. */
  readonly ioFileSystem: StaticField<"reference">;
}

/** The family of systems for which the library was built, which need not be the host's. */
export interface Platform {
  /** The folder of a Java home that holds the library's own shared libraries. */
  readonly nativeFolder: string;
  /** Those that only this platform's build has, and whose natives are the VM's. */
  readonly builtInLibraries: readonly string[];
  /** The platform's additions to those of the release's `SnapshotProfile`. */
  readonly processBoundClasses: readonly string[];
  /** The open file behind a `FileDescriptor`. Undefined if that is null or has been closed. */
  findFile(vm: Runtime, descriptor: Ref): OpenFile | undefined;
  /** Opens the file of one of java.io's streams, or throws `FileNotFoundException`. */
  openStream(thread: Thread, stream: Ref, path: string, flags: Open): Steps | undefined;
  /** The failed system call behind something caught, in the words that this platform's `java` has for it. */
  errorOf(vm: Runtime, caught: unknown): SystemError | undefined;
  /** Gives a library that comes from a snapshot the working folder, and any handles, of its new process. */
  adoptProcess(thread: Thread, workingFolder: string): Steps;
}
