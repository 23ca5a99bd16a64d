// The classes of the library and of a class path, by name.
import { ClassFile } from "../../classfile/class-file.ts";
import { binaryName, packageOf } from "../../classfile/descriptor.ts";
import { ClassRejected } from "../../classfile/verifier/errors.ts";
import { checkFormat } from "../../classfile/verifier/format.ts";
import { adviceFor } from "../../vm/choice/advice.ts";
import { majorVersionOf } from "../../vm/choice/needs.ts";
import type { Archive } from "../archives.ts";
import { CommandError } from "../command.ts";
import type { Library } from "../linker/link.ts";
import { classesIn, OBJECT } from "./generics.ts";
import { isPublic, type Outline, outlineOf } from "./outline.ts";

const classesOf = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => /^(?!META-INF\/|module-info\.)(.+)\.class$/s.exec(path)?.[1] ?? []);

export class Catalog {
  /** Why each class of the class path that was asked for cannot be loaded. */
  readonly rejections: string[] = [];
  /** The first archive that has each class. */
  private readonly sources = new Map<string, Archive>();
  private readonly exported: Set<string>;
  private readonly outlines = new Map<string, Outline | undefined>();
  private libraryClasses: string[] | undefined;

  constructor(
    private readonly library: Library,
    archives: readonly Archive[],
  ) {
    for (const archive of archives.toReversed()) {
      for (const name of classesOf(archive.names)) this.sources.set(name, archive);
    }
    const exports = library.graph.modules.flatMap((module) => module.exports);
    this.exported = new Set(
      exports.filter(({ targets }) => targets.length === 0).map(({ source }) => source.replaceAll(".", "/")),
    );
  }

  /** Undefined if the class is missing or damaged. */
  get(name: string): Outline | undefined {
    if (!this.outlines.has(name)) {
      // A class that is its own ancestor finds itself missing, which breaks the circle.
      this.outlines.set(name, undefined);
      const file = this.read(name);
      if (file) {
        const outline = outlineOf(file);
        const supertypes = outline.supertypes.filter((type) => this.get(type.name));
        if (supertypes.length === 0 && name !== OBJECT.name) supertypes.push(OBJECT);
        this.outlines.set(name, { ...outline, supertypes });
      }
    }
    return this.outlines.get(name);
  }

  /** Whether JavaScript may ask for the class by name. */
  isAccessible(outline: Outline): boolean {
    const folder = packageOf(outline.name);
    return isPublic(outline) && (this.exported.has(folder) || this.library.image.moduleOf(folder) === undefined);
  }

  isSubtype(name: string, of: string): boolean {
    return name === of || (this.get(name)?.supertypes.some((type) => this.isSubtype(type.name, of)) ?? false);
  }

  isOnClassPath(name: string): boolean {
    return this.sources.has(name) && this.library.image.moduleOf(packageOf(name)) === undefined;
  }

  get ofClassPath(): Outline[] {
    return this.accessible([...this.sources.keys()]);
  }

  /** `a.B` is a class with those nested in it, `a.*` a package, and `a.**` a package with those below it. */
  select(pattern: string): Outline[] {
    const [, stem, stars] = /^(.*?)(\*{0,2})$/s.exec(pattern.replaceAll(".", "/")) as RegExpExecArray;
    const rest = [/^($|\$)/, /^[^/]*$/, /^/][stars.length];
    this.libraryClasses ??= classesOf(this.library.image.resources().map(({ path }) => path));
    const names = [...this.libraryClasses, ...this.sources.keys()];
    const rejected = this.rejections.length;
    const found = this.accessible(names.filter((name) => name.startsWith(stem) && rest.test(name.slice(stem.length))));
    if (found.length > 0) return found;
    if (this.rejections.length > rejected) throw new CommandError(`cannot read ${this.rejections[rejected]}`);
    throw new CommandError(`no public class matches ${pattern}: write a.B, a.B$Nested, a.* or a.**`);
  }

  /** `roots`, and every class that their supertypes, members and nested classes lead to, in order of name. */
  closure(roots: readonly Outline[]): Outline[] {
    const found = new Set(roots);
    for (const { supertypes, members, nested } of found) {
      const types = [...supertypes, ...members.flatMap(({ type, parameters = [] }) => [type, ...parameters])];
      for (const name of [...types.flatMap(classesIn), ...nested.values()]) {
        const outline = this.get(name);
        if (outline) found.add(outline);
      }
    }
    return [...found].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  private accessible(names: readonly string[]): Outline[] {
    return names.flatMap((name) => this.get(name) ?? []).filter((outline) => this.isAccessible(outline));
  }

  /** As for a class loader, a package of the library hides the same one on the class path. */
  private read(name: string): ClassFile | undefined {
    const { image, release } = this.library;
    const module = image.moduleOf(packageOf(name));
    const path = `${name}.class`;
    const bytes = module === undefined ? this.sources.get(name)?.read(path) : image.find(module, path);
    try {
      return (
        bytes && (module === undefined ? checkFormat(bytes, name, true, majorVersionOf(release)) : new ClassFile(bytes))
      );
    } catch (error) {
      if (!(error instanceof ClassRejected)) throw error;
      const advice = adviceFor(error.message, (other) => `Give --library ${other}`);
      this.rejections.push(`${binaryName(name)}: ${error.message}${advice ? `. ${advice}` : ""}`);
      return undefined;
    }
  }
}
