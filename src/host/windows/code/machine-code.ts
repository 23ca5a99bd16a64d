// Generated code on x86-64 Windows: pages from `VirtualAlloc`, and threads from `CreateThread`.

import type { DynamicLinker } from "../../dynamic-linker.ts";
import { type MachineCode, type Obstacle, PAGE_SIZE, type Page } from "../../machine-code.ts";
import { loadKoffi } from "../../node/koffi.ts";
import type { Win32 } from "../../win32/api.ts";
import { INFINITE } from "../../win32/constants.ts";
import { Kernel32, Ntdll } from "../../win32/dlls.ts";
import { Pages, Protection } from "../memory/pages.ts";
import { findObstacle } from "./self-test.ts";

/** Where a symbol is looked for, after Node's own executable. */
const SYSTEM_LIBRARIES = ["ucrtbase.dll", "kernel32.dll", "api-ms-win-core-synch-l1-2-0.dll"];

export class WindowsMachineCode implements MachineCode {
  readonly system = "windows";
  private readonly koffi = loadKoffi();
  private readonly pages: Pages;
  private readonly modules: number[];

  constructor(
    private readonly win32: Win32,
    private readonly linker: DynamicLinker,
  ) {
    this.pages = new Pages(win32);
    this.modules = [
      win32.call(Kernel32.GetModuleHandleW, null),
      ...SYSTEM_LIBRARIES.map((name) => linker.openShared(name)),
    ];
  }

  tryOut(code: Uint8Array): Obstacle | undefined {
    return findObstacle(this.win32, code);
  }

  addressOf(bytes: Uint8Array): number {
    return this.win32.addressOf(bytes.subarray(0, 1));
  }

  makeExecutable(address: number, length: number): boolean {
    const { pages } = this;
    return pages.committedIn(address, length).every(({ start, size }) => pages.protect(start, size, Protection.all));
  }

  zero(address: number, length: number): void {
    this.win32.call(Ntdll.RtlZeroMemory, address, length);
  }

  /** Windows's large pages need a privilege, and are committed at once. */
  preferHugePages(): void {}

  functionAt(address: number): (argument: number) => void {
    return this.koffi.decode(BigInt(address), this.koffi.proto("void", ["int"]));
  }

  symbol(name: string): number {
    return this.modules.reduce((found, module) => found || this.linker.symbol(module, name), 0);
  }

  allocatePage(): Page | undefined {
    const address = this.pages.reserve(PAGE_SIZE);
    if (address === 0) return undefined;
    if (this.pages.commit(address, PAGE_SIZE, Protection.all))
      return { address, bytes: this.win32.view(address, PAGE_SIZE) };
    this.pages.release(address);
    return undefined;
  }

  freePage({ address }: Page): void {
    this.pages.release(address);
  }

  /** What was committed is committed again, since it must stay readable. */
  clearPages(address: number, length: number): void {
    for (const { start, size, protection } of this.pages.committedIn(address, length)) {
      this.pages.decommit(start, size);
      this.pages.commit(start, size, protection);
    }
  }

  startThread(address: number, argument: number): bigint | undefined {
    const handle = this.win32.call(Kernel32.CreateThread, 0, 0, address, argument, 0, 0);
    return handle === 0 ? undefined : BigInt(handle);
  }

  joinThread(handle: bigint): void {
    this.win32.call(Kernel32.WaitForSingleObject, Number(handle), INFINITE);
    this.win32.call(Kernel32.CloseHandle, Number(handle));
  }
}
