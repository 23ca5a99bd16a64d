// Determines nest hosts (JVMS 5.4.4). The classes that have the same host may use each other's private members.
import { describeLoader } from "../classes/descriptions.ts";
import type { Klass } from "../classes/klass.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { resolveClass } from "./class-resolution.ts";
import { messageOf, poolOf } from "./outcomes.ts";

/** A class that names a host which is missing, or does not list it, is its own host. */
export function* nestHostOf(thread: Thread, klass: Klass): Steps<Klass> {
  if (klass.nestHost !== undefined) return klass.nestHost;
  const index = klass.file !== undefined && klass.file.majorVersion >= 55 ? klass.file.indexAttribute("NestHost") : 0;
  let host = klass;
  try {
    const claimed = index === 0 ? undefined : yield* resolveClass(thread, klass, index);
    const members = claimed === undefined ? [] : nestMemberIndexes(claimed);
    if (claimed?.isSamePackage(klass) && members.some((member) => poolOf(claimed).text(member) === klass.name))
      host = claimed;
    else if (claimed !== undefined) klass.nestHostError = describeStranger(thread.vm, klass, claimed);
  } catch (error) {
    if (
      !thread.vm.isException(error, "java/lang/Throwable") ||
      thread.vm.isException(error, "java/lang/VirtualMachineError")
    )
      throw error;
    const failed = `Nest host resolution of ${klass.binaryName} with host ${poolOf(klass).text(index)} failed`;
    const parts = [failed, thread.vm.exceptionClass(error).binaryName, messageOf(thread.vm, error) ?? []];
    klass.nestHostError = parts.flat().join(": ");
  }
  klass.nestHost ??= host;
  return klass.nestHost;
}

/** The constant-pool entries of the classes that `host` lists as its nest's members. */
export const nestMemberIndexes = ({ file }: Klass): readonly number[] =>
  (file !== undefined && file.majorVersion >= 55 ? file.indexListAttribute("NestMembers") : undefined) ?? [];

function describeStranger(vm: Runtime, klass: Klass, host: Klass): string {
  const [member, nest] = [klass, host].map(
    ({ binaryName, loader }) => `${binaryName} (loader: ${describeLoader(vm, loader)})`,
  );
  let reason = "current type is not listed as a nest member";
  if (!host.isSamePackage(klass)) reason = "types are in different packages";
  else if (host.element !== undefined) reason = "host is not an instance class";
  return `Type ${member} is not a nest member of type ${nest}: ${reason}`;
}
