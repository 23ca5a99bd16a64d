// The errors that Java 25's `java` reports differently from Java 21's.
import { describeLoader } from "../../runtime/classes/descriptions.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { ErrorProfile, SealRule } from "../../runtime/library/profile.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { errors as earlier } from "../java21/errors.ts";

function notPermitted(vm: Runtime, klass: Klass, sealed: Klass, broken: SealRule): string {
  if (broken === "list")
    return `Failed listed permitted subclass check: class ${klass.binaryName} is not a permitted subclass of ${sealed.binaryName}`;
  const place = ({ binaryName, module, packageName, loader }: Klass): string =>
    broken === "module"
      ? `${binaryName} is in module '${module.name ?? "unnamed module"}' with loader ${describeLoader(vm, loader)}`
      : `${binaryName} is in package '${packageName || "unnamed"}' with classloader ${describeLoader(vm, loader)}`;
  const subclass = broken === "module" ? "subclass" : "non-public subclass";
  return `Failed same ${broken} check: ${subclass} ${place(klass)}, and sealed class ${place(sealed)}`;
}

export const errors: ErrorProfile = {
  ...earlier,
  verifier: {
    ...earlier.verifier,
    notDirectInterface: "interface method to invoke is not in a direct superinterface.",
    countsFramesAfterwards: true,
  },
  notPermitted,
  notDirectInterface: "is not in a direct superinterface of",
  interfacesReportConflicts: true,
};
