// Chooses the class library for a launch: the user's, or else the oldest on which the program can run.
import { ANY_RELEASE, findJavaHome, type Need } from "../../host/node/library.ts";
import type { Environment } from "../../host/surroundings.ts";
import type { VmOptions } from "../../runtime/options.ts";
import type { Launch } from "../launch-request.ts";

/** What the choice looks at. The class path and the module path are among the properties. */
export interface LibraryRequest extends Pick<VmOptions, "properties" | "enablePreview" | "share"> {
  /** What `--library` gave. */
  readonly choice: string | undefined;
  readonly launch: Launch | undefined;
  /** What the options or a source file need, whatever the classes do. Called only where there is a choice to make. */
  readonly optionsNeed?: () => Need;
}

/** The library's folder. Throws `LibraryError` if there is none. */
export function chooseLibrary(request: LibraryRequest, env: Environment): string {
  return findJavaHome(env, request.choice, () => request.optionsNeed?.() ?? ANY_RELEASE);
}
