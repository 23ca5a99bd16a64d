// The user's locales and the code pages, under the names that `java.exe` gives them.
import type { Locale, Locales } from "../platform.ts";
import { type Win32, win32Functions } from "../win32/api.ts";
import { textIn } from "../win32/text.ts";
import { consoleCodePage } from "./code-pages.ts";

const Kernel32 = win32Functions("kernel32", {
  GetACP: ["uint"],
  GetLocaleInfoW: ["int", "uint", "uint", "bytes", "int"],
  GetUserDefaultLCID: ["uint"],
  GetUserDefaultUILanguage: ["uint"],
});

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
function encodingOf(codePage: number): string {
  if (codePage === 0 || codePage === UTF_8) return "UTF-8";
  if (codePage === 936) return "GBK";
  if (codePage === 54936) return "GB18030";
  return `${[874, 932, 949, 950, 1361].includes(codePage) ? "MS" : "Cp"}${codePage}`;
}

const consoleEncodingOf = (codePage: number): string =>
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

export function userLocales(win32: Win32): Locales {
  const format = win32.call(Kernel32.GetUserDefaultLCID);
  const language = win32.call(Kernel32.GetUserDefaultUILanguage) & LANGUAGE_ID;
  // Windows offers few regions for the language of its messages, so that of the formats is the better guess.
  const display = ((format ^ language) & PRIMARY_LANGUAGE) === 0 ? format : (format & ~LANGUAGE_ID) | language;
  const consolePage = consoleCodePage(win32);
  return {
    display: localeOf(win32, display),
    format: localeOf(win32, format),
    nameEncoding: encodingOf(win32.call(Kernel32.GetACP)),
    terminalEncoding: consolePage === 0 ? undefined : consoleEncodingOf(consolePage),
  };
}
