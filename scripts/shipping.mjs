// What the build says to the tools that ship an application: bundlers, and file tracers such as @vercel/nft.
import { readFileSync } from "node:fs";

/** The facts that the built code shares with these scripts. */
const { bundled, noLibraryMark, platforms } = JSON.parse(readFileSync("src/host/node/shipping.json", "utf8"));

export { noLibraryMark };

/** The folder of each platform's first library. */
export const FIRST_FOLDERS = Object.values(platforms).map(({ folder }) => folder);

/** What an application imports to have a tracer ship the newer library. */
export const NEWEST_ENTRY = "java-25.cjs";
/** Only a staged release has these files, which lead a tracer on to the libraries' packages. */
export const TRACED_PACKAGES = { first: "cortado-libraries.cjs", newer: "java-25-libraries.cjs" };

/** A tracer ships these files of the script's own folder, and passes over those that are absent. */
export const pathsBeside = (names) => `[${names.map((name) => `__dirname + "/${name}"`).join(", ")}]`;

/**
 * The first lines of the API. In an ES module that a bundler has written there may be no `require`, and the bundler's own
 * error does not say what to do.
 */
export const API_BANNER = `"use strict";
try {
  require("node:fs");
} catch {
  const message = ${JSON.stringify(`${bundled}.`)};
  throw new Error(message);
}`;

/** Ends each entry point. A tracer follows a path that it can compute, and a bundler does not. */
export const TRACER_FOOTER = 'function filesForTracers(){return __dirname+"/traced-files.cjs"}';

/** A tracer does not warn of a package that is missing inside `try`. */
export const ifInstalled = (specifier) => `try { require("${specifier}"); } catch {}`;

/** koffi's addons for the hosts that use one. */
const ADDONS = ["x64", "arm64"].flatMap((cpu) =>
  [`linux-${cpu}/linux`, `linux-${cpu}/musl`, `win32-${cpu}/win32`].map(
    (build) => `@koromix/koffi-${build}_${cpu}/koffi.node`,
  ),
);

/** Names what the built code opens by paths that a tracer cannot compute. */
export const TRACED_FILES = `// Never run. File tracers read here what Cortado needs at run time.
require("./cortado.cjs");
require("pako");
${ADDONS.map(ifInstalled).join("\n")}
module.exports = ${pathsBeside([...FIRST_FOLDERS, TRACED_PACKAGES.first, "command.js", "command-deferred.js"])};
`;

/** Both libraries together are more than a serverless function may hold, so an application asks for the second. */
export const TRACED_NEWEST = `// Importing this makes a file tracer ship the class library of Java 25 too.
function filesForTracers() {
  return ${pathsBeside([...FIRST_FOLDERS.flatMap((name) => [`${name}-25`, `${name}-21`]), TRACED_PACKAGES.newer])};
}
`;
