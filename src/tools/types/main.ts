// The `cortado-types` command, which reads class files and writes TypeScript declarations for them, so that `jvm.type`
// gives typed classes.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { findJavaHome } from "../../host/node/library.ts";
import { needOfProgram } from "../../vm/choice/program.ts";
import { openClassPath, splitClassPath } from "../archives.ts";
import { CommandError, runCommand, warn } from "../command.ts";
import { Library } from "../linker/link.ts";
import { Catalog } from "./catalog.ts";
import { Declarations, FIRST_LINE } from "./declarations.ts";

const USAGE = `Usage: cortado-types [-cp <path>] [<classes>...] --out <file.d.ts>

Writes TypeScript declarations, so that jvm.type(...) is checked and completed. They cover java.lang, java.util, the
public classes of the class path, and every class that those mention.

  <classes>                   a.B, a package a.*, or a tree of packages a.**, from the library or the class path;
                              naming any of the class path's leaves out its others
  -cp, --class-path <path>    JARs and folders; lib/* is every JAR in lib
  --out <file.d.ts>           a new file, or one that this command wrote
  --library <release>|<folder>|installed
                              read this Java's class library; by default, the one that createJvm would choose
`;

const OPTIONS = {
  out: { type: "string" },
  "class-path": { type: "string", multiple: true },
  library: { type: "string" },
} as const;

const ALWAYS = ["java.lang.*", "java.util.*"];

runCommand(USAGE, OPTIONS, ({ values: { out, library, "class-path": classPath = [] }, positionals }) => {
  if (out === undefined || !/\.d\.[cm]?ts$/.test(out)) throw new CommandError("--out must name a .d.ts file");
  if (existsSync(out) && !readFileSync(out, "utf8").startsWith(FIRST_LINE)) {
    throw new CommandError(`${out} was not written by this command: remove it, or choose another name`);
  }
  const path = positionals.find((each) => /[/\\]|\.jar$/.test(each));
  if (path !== undefined) throw new CommandError(`${path} is not the name of a class: give JARs and folders to -cp`);

  const archives = openClassPath(classPath.flatMap(splitClassPath));
  const program = {
    classPath: archives.map(({ location }) => location),
    isOpen: true,
    enablePreview: false,
    remembers: false,
  };
  const catalog = new Catalog(new Library(findJavaHome(process.env, library, () => needOfProgram(program))), archives);
  const named = positionals.flatMap((pattern) => catalog.select(pattern));
  const rest = named.some(({ name }) => catalog.isOnClassPath(name)) ? [] : catalog.ofClassPath;
  const declarations = new Declarations(catalog, [
    ...ALWAYS.flatMap((each) => catalog.select(each)),
    ...named,
    ...rest,
  ]);
  const text = declarations.text();
  const [first, ...others] = catalog.rejections;
  if (first) warn(`leaving out ${others.length > 0 ? `${others.length + 1} classes, such as ` : ""}${first}`);
  mkdirSync(dirname(out), { recursive: true });
  writeFileSync(out, text);
  console.log(`Wrote ${out}, with ${declarations.accessible.length} classes`);
});
