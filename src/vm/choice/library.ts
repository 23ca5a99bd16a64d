// Chooses the class library for a launch: the user's, or else the oldest on which the program can run.
import { ANY_RELEASE, findJavaHome, type Need } from "../../host/node/library.ts";
import { nodePlatform } from "../../host/node/platform.ts";
import type { Environment } from "../../host/surroundings.ts";
import type { VmOptions } from "../../runtime/options.ts";
import { type Launch, LaunchMode } from "../launch-request.ts";
import { TOOLS } from "../options/tools.ts";
import { greatest } from "./needs.ts";
import { needOfProgram, type Program } from "./program.ts";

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
  return findJavaHome(env, request.choice, () => needOf(request));
}

export const needOf = (request: LibraryRequest): Need =>
  greatest([request.optionsNeed?.() ?? ANY_RELEASE, needOfProgram(programOf(request))]);

const split = (path: string | undefined): string[] =>
  path ? path.split(nodePlatform.pathSeparator).map((entry) => entry || ".") : [];

function programOf({ launch, properties, enablePreview, share }: LibraryRequest): Program {
  const classPath = split(properties.get("java.class.path"));
  const modulePath: string[] = [];
  for (const [key, value] of properties) {
    if (key === "jdk.module.path" || key === "jdk.module.upgrade.path") modulePath.push(...split(value));
    else if (key === "jdk.boot.class.path.append") classPath.push(...split(value));
    else if (key.startsWith("jdk.module.patch.")) classPath.push(...split(value.slice(value.indexOf("=") + 1)));
  }
  const program = { classPath, modulePath, enablePreview, remembers: share };
  if (launch?.kind !== "run") return { ...program, isOpen: true };
  switch (launch.mode) {
    case LaunchMode.Class:
      return {
        ...program,
        classPath: properties.get("java.class.path") ? classPath : [".", ...classPath],
        mainClass: launch.what,
      };
    case LaunchMode.Jar:
      return { ...program, runsJar: true };
    case LaunchMode.Source:
      return program;
    case LaunchMode.Module: {
      const [, mainClass] = launch.what.split("/");
      if (!Object.values(TOOLS).some((tool) => tool.takesClassPath && tool.mainClass === mainClass))
        return { ...program, mainClass };
      // A compiler cannot read classes that are newer than itself.
      const { args } = launch;
      const own = optionValue(args, /^(-cp|-classpath|--class-path)(?:=(.*))?$/s) ?? properties.get("env.class.path");
      return {
        ...program,
        classPath: split(own),
        modulePath: split(optionValue(args, /^(-p|--module-path)(?:=(.*))?$/s)),
      };
    }
  }
}

/** The value of a tool's last option of that form, which has the name and any attached value as its groups. */
function optionValue(args: readonly string[], form: RegExp): string | undefined {
  const at = args.findLastIndex((arg) => form.test(arg));
  return at < 0 ? undefined : (form.exec(args[at])?.[2] ?? args[at + 1]);
}
