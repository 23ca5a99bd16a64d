// The user's locales and the code pages, under the names that `java.exe` gives them.

import type { Locale, Locales } from "../platform.ts";
import type { Win32 } from "./api.ts";
import { Kernel32 } from "./dlls.ts";
import { textIn } from "./text.ts";

/** `LOCALE_SISO639LANGNAME`, `LOCALE_SISO3166CTRYNAME`, `LOCALE_SNAME` and `LOCALE_IDEFAULTANSICODEPAGE`. */
enum Info {
  language = 0x59,
  country = 0x5a,
  name = 0x5c,
  codePage = 0x1004,
}

const LONGEST_INFO = 86;
/** The bits of a locale's id that hold its language with a region, and those for the language alone. */
const [LANGUAGE_ID, PRIMARY_LANGUAGE] = [0xffff, 0x3ff];
const UTF_8 = 65001;

/** A locale that Windows can only spell in Unicode has the code page 0. */
export function encodingOf(codePage: number): string {
  if (codePage === 0 || codePage === UTF_8) return "UTF-8";
  if (codePage === 936) return "GBK";
  if (codePage === 54936) return "GB18030";
  return `${[874, 932, 949, 950, 1361].includes(codePage) ? "MS" : "Cp"}${codePage}`;
}

export const consoleEncodingOf = (codePage: number): string =>
  codePage === UTF_8 ? "UTF-8" : `${codePage >= 874 && codePage <= 950 ? "ms" : "cp"}${codePage}`;

function localeOf(win32: Win32, id: number): Locale {
  const info = (type: Info): string => {
    const into = Buffer.alloc(2 * LONGEST_INFO);
    win32.call(Kernel32.GetLocaleInfoW, id, type, into, LONGEST_INFO);
    return textIn(into);
  };
  const [language, encoding] = [info(Info.language), encodingOf(Number(info(Info.codePage)))];
  const script = /-([A-Z][a-z]{3})\b/.exec(info(Info.name))?.[1] ?? "";
  if (language === "") return { language: "en", script, country: "US", variant: "", encoding };
  // Java has one Norwegian, of which Nynorsk is a variant.
  if (language === "nb" || language === "nn")
    return { language: "no", script, country: "NO", variant: language === "nn" ? "NY" : "", encoding };
  return { language, script, country: info(Info.country), variant: "", encoding };
}

/** As the user has set it for messages or for formats, with the parts of its name between hyphens. */
export function userLanguageTag(win32: Win32, use: "display" | "format"): string {
  const id = win32.call(use === "display" ? Kernel32.GetUserDefaultUILanguage : Kernel32.GetUserDefaultLCID);
  const { language, script, country, variant } = localeOf(win32, id & LANGUAGE_ID);
  return [language, script, country, variant].filter(Boolean).join("-");
}

/** `consolePage` is 0 for a process with no console. */
export function userLocales(win32: Win32, consolePage: number): Locales {
  const format = win32.call(Kernel32.GetUserDefaultLCID);
  const language = win32.call(Kernel32.GetUserDefaultUILanguage) & LANGUAGE_ID;
  // Windows offers few regions for the language of its messages, so that of the formats is the better guess.
  const display = ((format ^ language) & PRIMARY_LANGUAGE) === 0 ? format : (format & ~LANGUAGE_ID) | language;
  return {
    display: localeOf(win32, display),
    format: localeOf(win32, format),
    nameEncoding: encodingOf(win32.call(Kernel32.GetACP)),
    terminalEncoding: consolePage === 0 ? undefined : consoleEncodingOf(consolePage),
  };
}
