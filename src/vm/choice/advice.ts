// Says what to do about a class that the library in use cannot load. The Java error itself stays as `java` words it.
import { carried, isBundle, NEWEST, tracerAdvice } from "../../host/node/library.ts";
import type { ClassVersionWatcher } from "../../runtime/classes/class-loading.ts";
import { canBeMet, needOfVersion } from "./needs.ts";

/** How the user of one way into Cortado asks for a release, with or without its preview features. */
export type Remedy = (release: number, isPreview: boolean) => string;

export const commandRemedy: Remedy = (release, isPreview) => {
  if (isBundle())
    return `Make this bundle again with cortado-bundle --library ${release}${isPreview ? " --java-option=--enable-preview" : ""}`;
  const [option, variable] = isPreview ? [" --enable-preview", " and JDK_JAVA_OPTIONS=--enable-preview"] : ["", ""];
  return `Run it with --library ${release}${option}, or set CORTADO_LIBRARY=${release}${variable}`;
};

export const apiRemedy: Remedy = (release, isPreview) =>
  `Give the option library: "${release}"${isPreview ? ', and "--enable-preview" in flags' : ""}`;

/** The advice for the message of an `UnsupportedClassVersionError`. None if the message says it all, or the file is invalid. */
export function adviceFor(message: string, remedy: Remedy): string | undefined {
  const [, name, major, minor] = /^(\S+) .*\(class file version (\d+)\.(\d+)\)/.exec(message) ?? [];
  if (name === undefined || !message.includes("only recognizes")) return undefined;
  const need = needOfVersion(Number(major), Number(minor));
  const isPreview = need.isExact === true;
  const fact = `${name.replaceAll("/", ".")} needs ${isPreview ? "the preview features of " : ""}Java ${need.release}.`;
  if (!canBeMet(need)) return `${fact} No option helps: Cortado runs Java 17, 21 and 25. Use a build for one of those.`;
  const { first, newer } = carried();
  const isCarried = newer !== undefined && newer.release >= need.release;
  const release = isPreview ? need.release : isCarried ? newer.release : NEWEST;
  const isLacking = release === NEWEST && first !== undefined && !isCarried && !isBundle();
  const lack = isLacking ? ` This copy of Cortado would need an installed one.${tracerAdvice()}` : "";
  return `${fact} ${remedy(release, isPreview)}.${lack}`;
}

/** A program may catch the error and do without the class, so the advice waits until the program or a thread fails. */
export class Adviser implements ClassVersionWatcher {
  private message: string | undefined;
  private hasSpoken = false;

  constructor(
    private readonly remedy: Remedy,
    private readonly print: (line: string) => void,
  ) {}

  rejected(message: string): void {
    this.message = message;
  }

  failed(): void {
    const advice = this.message === undefined || this.hasSpoken ? undefined : adviceFor(this.message, this.remedy);
    if (advice === undefined) return;
    this.hasSpoken = true;
    this.print(`Note: ${advice}`);
  }
}
