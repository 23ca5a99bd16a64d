import fs from "node:fs";
import { join } from "node:path";
import { writeImage } from "../../src/tools/linker/image-writer.ts";
import { Library } from "../../src/tools/linker/link.ts";

/** Makes `home` a JDK with nothing but the descriptors of two modules, since packing the real ones takes most of a minute. */
export function skeleton(jdk, home, version) {
  const { image } = new Library(jdk);
  const path = "module-info.class";
  const resources = ["java.base", "jdk.compiler"].map((module) => ({ module, path, bytes: image.find(module, path) }));
  for (const folder of ["lib", "include"]) fs.mkdirSync(join(home, folder), { recursive: true });
  fs.writeFileSync(join(home, "lib/modules"), Buffer.concat(writeImage(resources)));
  fs.writeFileSync(join(home, "include/jni.h"), "");
  fs.writeFileSync(join(home, "release"), `JAVA_VERSION="${version}"\n`);
  return home;
}
