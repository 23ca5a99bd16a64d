// hosts: windows
// flags: -Djava.locale.providers=HOST,CLDR
import static support.Check.show;
import static support.Check.value;

import java.io.*;
import java.nio.charset.Charset;
import java.security.SecureRandom;
import java.text.*;
import java.util.*;
import support.Check;

/** What Java takes from Windows's settings: properties, code pages, the time zone, and the formats of the HOST provider. */
public class Settings {
    static final List<Locale> LOCALES = Arrays.stream("en-US de-DE de-CH fr-FR nl-NL ru-RU tr-TR hi-IN ja-JP th-TH ar-SA fa-IR pt-BR und".split(" "))
        .map(Locale::forLanguageTag).toList();

    public static void main(String[] args) {
        Check.run(Settings.class, args);
    }

    static String escaped(Object... values) {
        StringBuilder text = new StringBuilder();
        for (char c : Arrays.deepToString(values).toCharArray()) text.append(c < 127 ? "" + c : "\\u" + Integer.toHexString(c));
        return text.toString();
    }

    public static void properties() {
        for (String key : new TreeSet<>(System.getProperties().stringPropertyNames())) {
            String value = System.getProperty(key);
            if (key.equals("user.dir")) show(key, value.equals(new File("").getAbsolutePath()));
            else if (!key.matches("java\\.vm\\..*|sun\\.management\\..*|user\\.timezone")) show(key, escaped(value));
        }
        show("defaults", Charset.defaultCharset(), Locale.getDefault(), Locale.getDefault(Locale.Category.FORMAT), System.mapLibraryName("x"));
    }

    public static void timeZone() {
        show("zone", TimeZone.getDefault().getID(), java.time.ZoneId.systemDefault());
    }

    public static void seeds() throws Exception {
        SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
        show("differ", !Arrays.equals(random.generateSeed(16), random.generateSeed(16)), random.generateSeed(0).length);
    }

    public static void dates() {
        for (Locale locale : LOCALES) {
            for (int style = DateFormat.FULL; style <= DateFormat.SHORT; style++) {
                SimpleDateFormat format = (SimpleDateFormat) DateFormat.getDateTimeInstance(style, style, locale);
                show(locale + " " + style, escaped(format.toPattern()));
            }
            DateFormatSymbols names = DateFormatSymbols.getInstance(locale);
            show("names", escaped(names.getEras(), names.getAmPmStrings(), names.getMonths(), names.getShortMonths(), names.getWeekdays(), names.getShortWeekdays()));
            Calendar calendar = Calendar.getInstance(locale);
            show("calendar", calendar.getCalendarType(), calendar.getFirstDayOfWeek(), calendar.getMinimalDaysInFirstWeek());
        }
    }

    public static void calendarNames() {
        for (String tag : new String[] {"en-US", "ru-RU", "ja-JP-u-ca-japanese", "th-TH"}) {
            Locale locale = Locale.forLanguageTag(tag);
            Calendar calendar = Calendar.getInstance(locale);
            calendar.setTimeInMillis(1_600_000_000_000L);
            for (int field : new int[] {Calendar.ERA, Calendar.MONTH, Calendar.DAY_OF_WEEK, Calendar.AM_PM}) {
                for (int style : new int[] {Calendar.SHORT, Calendar.LONG, Calendar.LONG_STANDALONE})
                    value(tag + " " + field + " " + style, () -> escaped(calendar.getDisplayName(field, style, locale)));
            }
        }
    }

    public static void numbers() {
        for (Locale locale : LOCALES) {
            NumberFormat[] formats = {
                NumberFormat.getInstance(locale), NumberFormat.getCurrencyInstance(locale), NumberFormat.getPercentInstance(locale), NumberFormat.getIntegerInstance(locale),
            };
            for (NumberFormat format : formats) show("" + locale, escaped(((DecimalFormat) format).toPattern(), format.format(-1234567.5)));
            DecimalFormatSymbols signs = DecimalFormatSymbols.getInstance(locale);
            show("signs", escaped(signs.getInfinity(), signs.getNaN(), signs.getInternationalCurrencySymbol(), signs.getPerMill(), signs.getZeroDigit()));
        }
    }

    public static void displayNames() {
        Currency dollar = Currency.getInstance("USD");
        show("currency", escaped(dollar.getDisplayName(Locale.US), dollar.getSymbol(Locale.US)));
        for (Locale locale : LOCALES) show("" + locale, escaped(locale.getDisplayLanguage(), locale.getDisplayCountry()));
    }
}
