// The locale that the environment asks for, as the C library would find it.

import { closeSync, existsSync, openSync, readSync } from "node:fs";
import type { Locale } from "../platform.ts";
import { usesMusl } from "./musl.ts";

const LOCALES = "/usr/lib/locale";
const ASCII = "ANSI_X3.4-1968";
const CATEGORIES = ["LC_CTYPE", "LC_MESSAGES", "LC_NUMERIC", "LC_TIME", "LC_COLLATE", "LC_MONETARY"];
const SCRIPTS = new Map([
  ["arabic", "Arab"],
  ["cyrillic", "Cyrl"],
  ["devanagari", "Deva"],
  ["iqtelif", "Latn"],
  ["latin", "Latn"],
]);

/** The locales for messages and for formats. If any that is asked for is not installed, both are C's. */
export function hostLocales(
  env: NodeJS.ProcessEnv = process.env,
  isAvailable: (name: string) => boolean = isInstalled,
): { display: Locale; format: Locale } {
  const names = CATEGORIES.map((category) => env.LC_ALL || env[category] || env.LANG || "C");
  const [format, display] = [...new Set(names)].every(isAvailable) ? names : ["C", "C"];
  return { display: parseLocale(display), format: parseLocale(format) };
}

/** musl accepts any name, and has every locale but C in UTF-8. Its default for characters is C.UTF-8. */
export function muslLocales(env: NodeJS.ProcessEnv): { display: Locale; format: Locale } {
  const { display, format } = hostLocales(env, () => true);
  const name = env.LC_ALL || env.LC_CTYPE || env.LANG;
  if (name === "C" || name === "POSIX") return { display, format };
  return { display, format: { ...parseLocale(name || "C.UTF-8"), encoding: "UTF-8" } };
}

/**
 * The package's library lies in the user's project, whose path may have any letters, and containers often set no locale.
 * In ASCII the library could not name its own files then.
 */
export function localesFor(javaHome: string, env: NodeJS.ProcessEnv): { display: Locale; format: Locale } {
  const { display, format } = usesMusl() ? muslLocales(env) : hostLocales(env);
  const needsUnicode = format.encoding === ASCII && /[^ -~]/.test(javaHome);
  return { display, format: needsUnicode ? { ...format, encoding: "UTF-8" } : format };
}

/** A name is `language[_COUNTRY][.codeset][@modifier]`. */
function parseLocale(name: string): Locale {
  const [, language, country, codeset, modifier] = /^([^_.@]*)(?:_([^.@]*))?(?:\.([^@]*))?(?:@(.*))?/.exec(name) ?? [];
  const isPlain = language === "C" || language === "POSIX";
  const implied = isPlain ? ASCII : modifier === "euro" ? "ISO-8859-15" : "ISO-8859-1";
  const encoding = codeset
    ?.toUpperCase()
    .replace(/^(UTF|EUC|KOI8)-?/, "$1-")
    .replace(/^ISO-?8859-?/, "ISO-8859-");
  return {
    language: isPlain ? "en" : language,
    script: SCRIPTS.get(modifier),
    country: name === "C" || name === "POSIX" ? "US" : country,
    encoding: encoding ?? implied,
  };
}

/** Only glibc refuses names. It keeps a locale in a folder or in an archive, with the codeset spelt plainly. */
function isInstalled(name: string): boolean {
  if (name === "C" || name === "POSIX") return true;
  const plain = name.replace(/\.([^@]*)/, (_, codeset: string) => `.${codeset.toLowerCase().replace(/[^a-z\d]/g, "")}`);
  if (existsSync(`${LOCALES}/${plain}`) || existsSync(`${LOCALES}/${name}`)) return true;
  return !existsSync(LOCALES) || archivedNames().includes(plain);
}

enum Archive {
  namesOffset = 20,
  namesLength = 24,
  headerSize = 28,
}

function archivedNames(): string[] {
  const names = attempt(() => {
    const file = openSync(`${LOCALES}/locale-archive`, "r");
    const read = (position: number, length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      readSync(file, bytes, 0, length, position);
      return bytes;
    };
    try {
      const header = read(0, Archive.headerSize);
      return read(header.readUInt32LE(Archive.namesOffset), header.readUInt32LE(Archive.namesLength));
    } finally {
      closeSync(file);
    }
  });
  return names?.toString("latin1").split("\0") ?? [];
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
