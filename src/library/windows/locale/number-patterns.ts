// From Windows's settings for numbers to a pattern of `DecimalFormat`.
import { Info, type LocaleData } from "./locale-data.ts";

/** `HostLocaleProviderAdapterImpl.NF_...`. */
export enum NumberStyle {
  number,
  currency,
  percent,
  integer,
}

/** The layouts that each setting chooses from, in Windows's order. `n` is the number, and `$` the currency's sign. */
const LAYOUTS = {
  [Info.negativeNumber]: "(n)|-n|- n|n-|n -",
  [Info.positiveCurrency]: "$n|n$|$ n|n $",
  [Info.negativeCurrency]: "($n)|-$n|$-n|$n-|(n$)|-n$|n-$|n$-|-n $|-$ n|n $-|$ n-|$ -n|n- $|($ n)|(n $)",
  [Info.positivePercent]: "n %|n%|%n|% n",
  [Info.negativePercent]: "-n %|-n%|-%n|%-n|%n-|n-%|n%-|-% n|n %-|% n-|% -n|n- %",
};

/** Windows lists the sizes of groups from the decimal point outward, and ends with 0 to repeat the last. */
function digitsPattern(locale: LocaleData, style: NumberStyle): string {
  const sizes = (locale.text(Info.grouping) ?? "").split(";").map(Number);
  const groups = sizes.filter((size) => size > 0).map((size) => `#,${"#".repeat(size - 1)}`);
  const whole = groups.reverse().join("") + (locale.number(Info.leadingZero) ? "0" : "#");
  const decimals = locale.number(style === NumberStyle.currency ? Info.currencyDigits : Info.digits);
  return style === NumberStyle.integer || !decimals ? whole : `${whole}.${"#".repeat(decimals)}`;
}

export function numberPattern(locale: LocaleData, style: NumberStyle): string {
  const layout = (setting: keyof typeof LAYOUTS): string => LAYOUTS[setting].split("|")[locale.number(setting) ?? 0];
  const layouts =
    style === NumberStyle.currency
      ? [layout(Info.positiveCurrency), layout(Info.negativeCurrency)]
      : style === NumberStyle.percent
        ? [layout(Info.positivePercent), layout(Info.negativePercent)]
        : ["n", layout(Info.negativeNumber)];
  return layouts.join(";").replaceAll("$", "\u00a4").replaceAll("n", digitsPattern(locale, style));
}
