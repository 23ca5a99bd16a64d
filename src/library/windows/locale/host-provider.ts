// The natives behind `-Djava.locale.providers=HOST`, which formats dates and numbers by Windows's own settings.
// Many take Java's own value, and return it where Windows has none.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { userLanguageTag } from "../../../host/win32/locales.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { calendarOf, Field, NO_CALENDAR, namesOf, Style } from "./calendar-names.ts";
import { Info, LocaleData } from "./locale-data.ts";
import { numberPattern } from "./number-patterns.ts";

const CAT_DISPLAY = 0;
/** The value of `Info.digitSubstitution` for a locale that always writes its own digits. */
const NATIVE_DIGITS = 2;

/** By `DateFormat`'s styles, from FULL to SHORT. */
const DATES = [Info.longDate, Info.longDate, Info.shortDate, Info.shortDate];
const TIMES = [Info.timeFormat, Info.timeFormat, Info.shortTime, Info.shortTime];
/** By the library's `CD_...`. */
const CALENDAR_DATA = [Info.firstDayOfWeek, Info.firstWeekOfYear];
/** By the library's `DN_...`. The names of a language and a region are those of the locale that is being named. */
const CURRENCY_NAMES: Partial<Record<number, Info>> = { 0: Info.nativeCurrencyName, 1: Info.currency };
const LOCALE_NAMES: Partial<Record<number, Info>> = { 2: Info.localizedLanguageName, 4: Info.localizedCountryName };

const dataOf = (vm: Runtime, tag: Ref): LocaleData => new LocaleData(vm.host.win32, vm.strings.text(tag));

const text =
  (type: Info) =>
  ({ vm }: Thread, tag: Ref, usual: Ref): Ref =>
    vm.strings.create(dataOf(vm, tag).text(type)) || usual;

const character =
  (type: Info) =>
  ({ vm }: Thread, tag: Ref, usual: number): number =>
    dataOf(vm, tag).text(type)?.concat("\0").charCodeAt(0) ?? usual;

/** `start` is the place of the first name in Java's array. */
const names =
  (field: Field, style: Style, start = 0) =>
  ({ vm }: Thread, tag: Ref, usual: Ref): Ref => {
    const locale = dataOf(vm, tag);
    const calendar = calendarOf(locale);
    const found = calendar === NO_CALENDAR ? undefined : namesOf(locale, calendar, field, style);
    for (const [i, name] of (found ?? []).slice(0, vm.objects.length(usual) - start).entries())
      if (name !== undefined) vm.objects.setElement(usual, start + i, vm.strings.create(name));
    return usual;
  };

export const hostLocaleNatives = staticNatives("sun/util/locale/provider/HostLocaleProviderAdapterImpl", {
  "initialize()Z": () => true,
  "getDefaultLocale(I)Ljava/lang/String;": ({ vm }, category) =>
    vm.strings.create(userLanguageTag(vm.host.win32, category === CAT_DISPLAY ? "display" : "format")),
  // The library asks for a date or a time, and gives -1 as the other's style.
  "getDateTimePattern(IILjava/lang/String;)Ljava/lang/String;": ({ vm }, dateStyle, timeStyle, tag) =>
    vm.strings.create(dataOf(vm, tag).text(TIMES[timeStyle] ?? DATES[dateStyle] ?? 0) ?? ""),
  "getCalendarID(Ljava/lang/String;)I": ({ vm }, tag) => calendarOf(dataOf(vm, tag)),
  "getCalendarDataValue(Ljava/lang/String;I)I": ({ vm }, tag, type) =>
    dataOf(vm, tag).number(CALENDAR_DATA[type]) ?? -1,
  "getCalendarDisplayStrings(Ljava/lang/String;III)[Ljava/lang/String;": ({ vm }, tag, id, field, style) => {
    const locale = dataOf(vm, tag);
    const found = namesOf(locale, id < 0 ? calendarOf(locale) : id, field, style);
    return found === undefined ? NULL : vm.objects.stringArrayOf(found);
  },
  "getAmPmStrings(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.amPm, Style.long),
  "getEras(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.era, Style.long),
  "getMonths(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.month, Style.long),
  "getShortMonths(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.month, Style.short),
  "getWeekdays(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.dayOfWeek, Style.long, 1),
  "getShortWeekdays(Ljava/lang/String;[Ljava/lang/String;)[Ljava/lang/String;": names(Field.dayOfWeek, Style.short, 1),

  "getNumberPattern(ILjava/lang/String;)Ljava/lang/String;": ({ vm }, style, tag) =>
    vm.strings.create(numberPattern(dataOf(vm, tag), style)),
  "isNativeDigit(Ljava/lang/String;)Z": ({ vm }, tag) =>
    dataOf(vm, tag).number(Info.digitSubstitution) === NATIVE_DIGITS,
  "getCurrencySymbol(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;": text(Info.currency),
  "getInfinity(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;": text(Info.positiveInfinity),
  "getInternationalCurrencySymbol(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;": text(
    Info.internationalSymbol,
  ),
  "getNaN(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;": text(Info.nan),
  "getDecimalSeparator(Ljava/lang/String;C)C": character(Info.decimal),
  "getGroupingSeparator(Ljava/lang/String;C)C": character(Info.thousand),
  "getMinusSign(Ljava/lang/String;C)C": character(Info.negativeSign),
  "getMonetaryDecimalSeparator(Ljava/lang/String;C)C": character(Info.monetaryDecimal),
  "getPercent(Ljava/lang/String;C)C": character(Info.percent),
  "getPerMill(Ljava/lang/String;C)C": character(Info.perMille),
  "getZeroDigit(Ljava/lang/String;C)C": character(Info.nativeDigits),

  "getDisplayString(Ljava/lang/String;ILjava/lang/String;)Ljava/lang/String;": ({ vm }, tag, key, value) => {
    const type = CURRENCY_NAMES[key] ?? LOCALE_NAMES[key];
    return vm.strings.create(type && dataOf(vm, key in LOCALE_NAMES ? value : tag).text(type));
  },
});
