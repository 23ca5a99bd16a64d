// The errors that Java 21's `java` words differently from Java 17's.
import { sourceName } from "../../classfile/descriptor.ts";
import type { ErrorProfile } from "../../runtime/library/profile.ts";
import { errors as earlier } from "../java17/errors.ts";

export const errors: ErrorProfile = {
  ...earlier,
  verifier: {
    ...earlier.verifier,
    notUninitialized: "Expecting to find uninitialized object on stack",
    tracesConstructorHandlers: false,
    limitsBranchOffsets: true,
  },
  noSuchField: (named, name, descriptor) =>
    `Class ${named.binaryName} does not have member field '${sourceName(descriptor)} ${name}'`,
  cannotStart: (errno, description) => `Exec failed, error: ${errno} (${description}) `,
};
