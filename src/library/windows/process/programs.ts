// Which program a command line starts, where that is not the one that `CreateProcess` would find.

import { quote, splitProgram } from "../../../host/win32/command-line.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { fetchText, systemFolders } from "../../../host/win32/text.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** `CreateProcess`'s search, in an embedded VM's own folder and PATH. */
function locate({ host: { win32 }, surroundings }: Runtime, program: string): string {
  if (/[\\/:]/.test(program)) return surroundings.resolve(program);
  const path = [surroundings.workingFolder, ...systemFolders(win32), surroundings.environment.PATH ?? ""].join(";");
  return fetchText(win32, (into, room) => win32.call(Kernel32.SearchPathW, path, program, ".exe", room, into, 0));
}

/** The arguments stay as the library has quoted them, since only the program knows how it reads them. */
export function lineFor(vm: Runtime, line: string): string {
  const [program, rest] = splitProgram(line);
  const words = vm.host.processes.commandFor(program, vm.options.javaHome);
  if (words.length > 1) return words.map(quote).join(" ") + rest;
  return vm.surroundings.isEmbedded && program !== "" ? `"${locate(vm, program)}"${rest}` : line;
}
