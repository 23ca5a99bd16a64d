// `support.Asm` writes classes with the copy of ASM inside the class library. Java 25 has none, and borrows Java 17's.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { jdkHome } from "../../scripts/machine/jdks.mjs";

const PACKAGE = "jdk.internal.org.objectweb.asm";
const FIRST_WITHOUT_ASM = 25;

const EXPORT_ASM = `--add-exports=java.base/${PACKAGE}=ALL-UNNAMED`;

function extract(folder) {
  const home = jdkHome(17);
  const draft = fs.mkdtempSync(`${folder}-`);
  const pattern = `regex:/java.base/${PACKAGE.replaceAll(".", "/")}/[^/]*`;
  const image = path.join(home, "lib/modules");
  execFileSync(path.join(home, "bin/jimage"), ["extract", "--dir", draft, "--include", pattern, image]);
  if (!fs.existsSync(folder)) fs.renameSync(path.join(draft, "java.base"), folder);
  fs.rmSync(draft, { recursive: true });
}

/** If a program asks for ASM and its library has none, gives it a folder in `cache` with ASM's classes instead. */
export function lendAsm(program, cache) {
  if (program.release < FIRST_WITHOUT_ASM || !program.flags.includes(EXPORT_ASM)) return;
  program.flags = program.flags.filter((flag) => flag !== EXPORT_ASM);
  const folder = path.join(cache, "asm");
  if (!fs.existsSync(folder)) extract(folder);
  program.borrowedClasses = folder;
}
