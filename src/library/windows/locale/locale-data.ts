// What Windows knows of a locale, with the user's own changes to it.

import type { Win32 } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { textAt } from "../../../host/win32/structures.ts";
import { textIn } from "../../../host/win32/text.ts";

/** Each is one of Windows's `LOCALE_S...` or `LOCALE_I...`. */
export enum Info {
  localizedCountryName = 0x06,
  decimal = 0x0e,
  thousand = 0x0f,
  grouping = 0x10,
  digits = 0x11,
  leadingZero = 0x12,
  nativeDigits = 0x13,
  currency = 0x14,
  internationalSymbol = 0x15,
  monetaryDecimal = 0x16,
  currencyDigits = 0x19,
  positiveCurrency = 0x1b,
  negativeCurrency = 0x1c,
  shortDate = 0x1f,
  longDate = 0x20,
  am = 0x28,
  pm = 0x29,
  negativeSign = 0x51,
  nan = 0x69,
  positiveInfinity = 0x6a,
  localizedLanguageName = 0x6f,
  negativePercent = 0x74,
  positivePercent = 0x75,
  percent = 0x76,
  perMille = 0x77,
  shortTime = 0x79,
  timeFormat = 0x1003,
  nativeCurrencyName = 0x1008,
  calendarType = 0x1009,
  firstDayOfWeek = 0x100c,
  firstWeekOfYear = 0x100d,
  negativeNumber = 0x1010,
  digitSubstitution = 0x1014,
}

const LONGEST_VALUE = 256;

export class LocaleData {
  private readonly name: string;

  constructor(
    private readonly win32: Win32,
    languageTag: string,
  ) {
    this.name = languageTag === "und" ? "en" : languageTag;
  }

  text(type: Info): string | undefined {
    return this.fetch((into) => this.win32.call(Kernel32.GetLocaleInfoEx, this.name, type, into, LONGEST_VALUE));
  }

  number(type: Info): number | undefined {
    const text = this.text(type);
    return text === undefined ? undefined : Number(text);
  }

  /** `type` is a `CAL_S...`. */
  calendarText(calendar: number, type: number): string | undefined {
    const { win32, name } = this;
    return this.fetch((into) =>
      win32.call(Kernel32.GetCalendarInfoEx, name, calendar, null, type, into, LONGEST_VALUE, null),
    );
  }

  /** For a value that a calendar has several of. */
  calendarTexts(calendar: number, type: number): string[] | undefined {
    const { win32, name } = this;
    const texts: string[] = [];
    const collect = (address: number): boolean => {
      texts.push(textAt(win32, address));
      return true;
    };
    const enumerate = (callback: number): boolean =>
      win32.call(Kernel32.EnumCalendarInfoExEx, callback, name, calendar, null, type, 0);
    return win32.withCallback(collect, enumerate) ? texts : undefined;
  }

  private fetch(fill: (into: Buffer) => number): string | undefined {
    const into = Buffer.alloc(2 * LONGEST_VALUE);
    return fill(into) === 0 ? undefined : textIn(into);
  }
}
