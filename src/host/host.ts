// The seam between a VM and the machine that it runs on. `vm/` chooses a host, and the floors below know only this
// interface. Its flags, error numbers and structures are the same everywhere: each implementation translates them.
// `node/` implements it with Node's modules, and `linux/`, `darwin/` and `windows/` replace parts of that.

import type { HostClock } from "./clock.ts";
import type { DynamicLinker } from "./dynamic-linker.ts";
import type { ForeignMemory } from "./foreign-memory.ts";
import type { MachineCode, Obstacle, SystemThread } from "./machine-code.ts";
import type { Network } from "./net/network.ts";
import type { Platform } from "./platform.ts";
import type { FileSystem } from "./posix/file-system.ts";
import type { System } from "./posix/system.ts";
import type { Processes, Resources } from "./processes.ts";
import type { Reservation } from "./reservation.ts";
import type { Signals } from "./signals.ts";
import type { Surroundings } from "./surroundings.ts";
import type { Win32 } from "./win32/api.ts";
import type { Crc, Zlib } from "./zlib.ts";

/** Folders and JARs, for the boot loader, which cannot use the class library to read them. */
export interface SearchPath {
  find(path: string): { location: string; bytes: Uint8Array } | undefined;
}

/** The ways out of JavaScript. `openMachineCode` or `reserve` has to succeed before a later method is called. */
export interface NativeAccess {
  /** Makes whole pages a copy of a part of a file, which is read as it is touched. False leaves them to be read now. */
  copyLazily?(into: Uint8Array, fd: number, position: number): boolean;
  /** Undefined on a processor for which there is no generated code. */
  openMachineCode(): MachineCode | Obstacle | undefined;
  /** Only a system that charges for untouched pages has this. It gives undefined if the process lacks the addresses. */
  reserve?(size: number): Reservation | undefined;
  openForeignMemory(): ForeignMemory;
  openDynamicLinker(): DynamicLinker;
  /** The system thread that runs the VM. */
  currentThread(): SystemThread;
}

/** One VM's host. What is dear to set up has an `open` method, and its caller keeps the result. */
export interface Host {
  readonly surroundings: Surroundings;
  readonly clock: HostClock;
  readonly files: FileSystem;
  readonly platform: Platform;
  readonly processes: Processes;
  readonly resources: Resources;
  readonly signals: Signals;
  readonly network: Network;
  /** Undefined on a host that never leaves JavaScript. */
  readonly native: NativeAccess | undefined;
  /** Only the Windows build of the library asks for this, and only Windows runs that build. */
  readonly win32: Win32;

  openSystem(): System;
  openZlib(): Zlib;
  openCrc32(): Crc;
  /** As on any class path, an entry that is missing or damaged holds nothing. */
  openSearchPath(path: string): SearchPath;
}
