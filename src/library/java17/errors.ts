// How Java 17's `java` words the errors that later releases word differently.
import type { ErrorProfile } from "../../runtime/library/profile.ts";

export const errors: ErrorProfile = {
  verifier: {
    notUninitialized: "Expecting to find unitialized object on stack",
    notDirectInterface: "interface method reference is in an indirect superinterface.",
    countsFramesAfterwards: false,
    tracesConstructorHandlers: true,
    limitsBranchOffsets: false,
  },
  noSuchField: (_, name) => name,
  notPermitted(_, klass, sealed) {
    const verb = !sealed.isInterface
      ? "inherit from sealed class"
      : klass.isInterface
        ? "extend sealed interface"
        : "implement sealed interface";
    return `class ${klass.binaryName} cannot ${verb} ${sealed.binaryName}`;
  },
  notDirectInterface: "is in an indirect superinterface of",
  interfacesReportConflicts: false,
  cannotStart: (errno, description) => `error=${errno}, ${description}`,
};
