import { Kernel32 } from "../../../host/win32/dlls.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** Node leaves out the entries such as `=C:=C:\work`, in which `cmd.exe` keeps each drive's folder. */
function ownEntries({ host: { win32 } }: Runtime): string[] {
  const block = win32.check(Kernel32.GetEnvironmentStringsW);
  let size = 0;
  for (let length = -1; length !== 0; size += 2 * (length + 1)) length = win32.call(Kernel32.lstrlenW, block + size);
  const text = win32.view(block, size).toString("utf16le");
  win32.call(Kernel32.FreeEnvironmentStringsW, block);
  return text.split("\0").filter(Boolean);
}

/** In the order that Windows expects. */
function embeddedEntries({ surroundings: { environment } }: Runtime): string[] {
  const names = Object.keys(environment).filter((name) => environment[name] !== undefined);
  names.sort((one, other) => (one.toUpperCase() < other.toUpperCase() ? -1 : 1));
  return names.map((name) => `${name}=${environment[name]}`);
}

/** The VM's variables, as `CreateProcess` takes them. */
export const environmentBlock = (vm: Runtime): string =>
  `${(vm.surroundings.isEmbedded ? embeddedEntries(vm) : ownEntries(vm)).join("\0")}\0\0`;

export const environmentNatives = (): NativeTable =>
  staticNatives("java/lang/ProcessEnvironment", {
    "environmentBlock()Ljava/lang/String;": ({ vm }) => vm.strings.create(environmentBlock(vm)),
  });
