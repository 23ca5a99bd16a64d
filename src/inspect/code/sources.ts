import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { statIfAny } from "../../host/node/files.ts";
import { ZipArchive } from "../../host/node/zip/zip-archive.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { lineAt, placeOf } from "../debug-info.ts";
import type { MethodView, SourceLine } from "../report.ts";
import { instructionStarts, instructionText } from "./instructions.ts";

/** Finds source files in folders and archives, by package or by module and package. */
export class Sources {
  private readonly files = new Map<Klass, string[]>();
  private readonly archives = new Map<string, ZipArchive>();

  constructor(private readonly path: readonly string[]) {}

  lineAt(method: Method, bci: number): SourceLine | undefined {
    const line = lineAt(method, bci);
    if (line === null) return undefined;
    const lines = this.files.get(method.owner) ?? this.find(method.owner);
    this.files.set(method.owner, lines);
    return { place: placeOf(method, bci), text: lines[line - 1]?.trim().replaceAll("\t", " ") ?? "" };
  }

  describe(method: Method): MethodView {
    const instructions = (method.hasCode ? instructionStarts(method) : []).map((bci) => ({
      bci,
      text: instructionText(method, bci),
      source: this.lineAt(method, bci),
    }));
    return { name: method.sourceName, instructions };
  }

  private find({ file, packageName, module }: Klass): string[] {
    // The name comes from the class file, so it must not lead out of the source path, or to a file that is no source.
    const name = basename(file?.sourceFile ?? "");
    if (!/^[^.].*\.(java|kt|scala|groovy|clj)$/.test(name)) return [];
    const inPackage = packageName === "" ? name : `${packageName}/${name}`;
    const names = module.name === undefined ? [inPackage, name] : [`${module.name}/${inPackage}`, inPackage];
    for (const candidate of names) {
      for (const root of this.path) {
        const bytes = this.read(root, candidate);
        if (bytes !== undefined) return bytes.toString().split(/\r\n?|\n/);
      }
    }
    return [];
  }

  private read(root: string, name: string): Buffer | undefined {
    try {
      if (statIfAny(root)?.isDirectory()) return readFileSync(join(root, name));
      const archive = this.archives.get(root) ?? new ZipArchive(readFileSync(root));
      this.archives.set(root, archive);
      return archive.read(name);
    } catch {
      // The views do without a source that is missing or damaged.
      return undefined;
    }
  }
}
