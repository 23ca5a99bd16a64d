// Windows's names for the values of a calendar's fields.
import { Info, type LocaleData } from "./locale-data.ts";

/** As `java.util.Calendar` numbers them. */
export enum Field {
  era = 0,
  month = 2,
  dayOfWeek = 7,
  amPm = 9,
}

/** The bits of `Calendar`'s styles. */
export enum Style {
  long = 0,
  short = 1,
  standalone = 0x8000,
}

/** The first `CAL_S...` of each series, for long names and for short ones. */
const ERAS = [0x04, 0x39];
const DAYS = [0x07, 0x0e];
const MONTHS = [0x15, 0x22];
const CAL_RETURN_GENITIVE_NAMES = 0x1000_0000;

const [CAL_GREGORIAN, CAL_JAPAN] = [1, 3];
/** Windows's calendars that Java has too: the Gregorian in six languages, and those of Japan, Taiwan, Thailand and Islam. */
const KNOWN_CALENDARS = [1, 2, 3, 4, 6, 7, 9, 10, 11, 12, 23];
export const NO_CALENDAR = -1;

export const calendarOf = (locale: LocaleData): number =>
  KNOWN_CALENDARS.find((id) => id === locale.number(Info.calendarType)) ?? NO_CALENDAR;

/** Windows lists the newest first, and has no name for the time before the oldest, which is Java's era 0. */
function eras(locale: LocaleData, calendar: number, type: number): (string | undefined)[] | undefined {
  const before = calendar === CAL_JAPAN ? locale.calendarTexts(CAL_GREGORIAN, type)?.[0] : undefined;
  const names = locale.calendarTexts(calendar, type);
  return names && [before, ...names.reverse().map((name) => name || undefined)];
}

/** In Java's order, with a gap for each name that Windows lacks. Undefined if it has none for the field. */
export function namesOf(
  locale: LocaleData,
  calendar: number,
  field: Field,
  style: Style,
): (string | undefined)[] | undefined {
  const length = style & Style.short;
  const genitive = style & Style.standalone ? 0 : CAL_RETURN_GENITIVE_NAMES;
  const series = (first: number, offsets: number[]): (string | undefined)[] =>
    offsets.map((offset) => locale.calendarText(calendar, (first + offset) | genitive));
  switch (field) {
    case Field.era:
      return eras(locale, calendar, ERAS[length]);
    case Field.month:
      return series(MONTHS[length], [...Array(13).keys()]);
    // Windows's week starts on Monday.
    case Field.dayOfWeek:
      return series(DAYS[length], [6, 0, 1, 2, 3, 4, 5]);
    case Field.amPm:
      return [locale.text(Info.am | genitive), locale.text(Info.pm | genitive)];
    default:
      return undefined;
  }
}
