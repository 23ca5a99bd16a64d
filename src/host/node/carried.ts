// Where the class libraries that come with Cortado lie. A packed clone and a bundle have them beside the built code, and a
// staged release has them in a package for each platform.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { noLibraryMark as NO_LIBRARY_MARK, platforms } from "./shipping.json";

/** A build of the class library. Every host but Windows runs the one for Linux, whatever its processor. */
export type LibraryPlatform = keyof typeof platforms;

/** `osName` is that of a JDK's `release` file, and `os` that of npm's manifest. */
export const PLATFORMS = platforms;

/** `os` is a value of `process.platform`. */
export const platformFor = (os: string): LibraryPlatform => (os === "win32" ? "windows" : "linux");
export const OWN_PLATFORM = platformFor(process.platform);

export const libraryPackage = (platform: LibraryPlatform): string => `cortado-library-${platform}`;

/** The releases that may be carried besides the first library, in order of preference. A package has at most one. */
export const NEWER_RELEASES = [25, 21] as const;

/** The name of a library's folder. Without `newer` it is the first library, which is a bundle's only one, of any release. */
export const libraryFolder = (platform: LibraryPlatform, newer?: number): string =>
  PLATFORMS[platform].folder + (newer === undefined ? "" : `-${newer}`);

/** Every start asks for this path and for that of `release` several times, and `join` is slow while it is cold. */
export const imagePath = (javaHome: string): string => `${javaHome}${sep}lib${sep}modules`;

/** The homes of one platform's libraries. A file tracer may have shipped either alone. */
export interface Carried {
  readonly first?: string;
  readonly newer?: { readonly home: string; readonly release: number };
}

export function librariesIn(folder: string, platform: LibraryPlatform): Carried {
  const homeOf = (newer?: number): string => `${folder}${sep}${libraryFolder(platform, newer)}`;
  const release = NEWER_RELEASES.find((each) => existsSync(imagePath(homeOf(each))));
  return {
    first: existsSync(imagePath(homeOf())) ? homeOf() : undefined,
    newer: release && { home: homeOf(release), release },
  };
}

export const homesOf = ({ first, newer }: Carried): string[] =>
  [first, newer?.home].filter((home) => home !== undefined);

/** The file beside the built code that tells a bundle's copy of the VM from the package's. */
export const BUNDLE_MARK = "bundle";

/** Whether the built code in `product` was made to run on an installed Java. */
export const hasNoLibrary = (product: string): boolean => existsSync(`${product}${sep}${NO_LIBRARY_MARK}`);

/** The libraries that come with the built code in `product`, which is a real path. */
export function carriedBy(product: string, platform = OWN_PLATFORM): Carried {
  const own = librariesIn(product, platform);
  if (own.first || own.newer || hasNoLibrary(product) || existsSync(`${product}${sep}${BUNDLE_MARK}`)) return own;
  // As Node would look, which finds pnpm's link too. `require.resolve` is slower, and bundlers rewrite it.
  for (let folder = product; folder !== dirname(folder); ) {
    folder = dirname(folder);
    const candidate = `${folder}${folder.endsWith(sep) ? "" : sep}node_modules${sep}${libraryPackage(platform)}`;
    if (existsSync(candidate)) return librariesIn(realpathSync.native(candidate), platform);
  }
  return own;
}

/** The package that has a platform's libraries, as npm takes its name and version. Only a staged release has one. */
export function libraryDependency(product: string, platform: LibraryPlatform): string | undefined {
  const manifest = join(product, "../package.json");
  const name = libraryPackage(platform);
  const version = existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).optionalDependencies?.[name];
  return version ? `${name}@${version}` : undefined;
}

/** Why `product` has no first library for this host, and what to do. */
export function explainAbsence(product: string): string {
  const other = OWN_PLATFORM === "linux" ? "windows" : "linux";
  const dependency = libraryDependency(product, OWN_PLATFORM);
  const { newer } = carriedBy(product);
  if (dependency !== undefined && newer === undefined) {
    return (
      `Cortado's class library for ${PLATFORMS[OWN_PLATFORM].hosts}, the optional package ${dependency}, is missing. ` +
      'Run "npm install" on this kind of machine without --omit=optional, and ship that package with cortado.'
    );
  }
  if (librariesIn(product, other).first !== undefined) {
    const fact = `is for ${PLATFORMS[other].hosts}, and has no class library for ${PLATFORMS[OWN_PLATFORM].hosts}`;
    return existsSync(join(product, BUNDLE_MARK))
      ? `This bundle ${fact}. Make it again with ${process.platform}-${process.arch} among cortado-bundle's --hosts.`
      : `This copy of Cortado ${fact}. Pack it on this kind of machine, or install a staged release.`;
  }
  const folder = newer === undefined ? product : dirname(newer.home);
  return (
    `Cortado's class library, ${imagePath(join(folder, libraryFolder(OWN_PLATFORM)))}, is missing. Install or ship the ` +
    "whole package, or set CORTADO_LIBRARY=installed to run on this machine's Java."
  );
}
