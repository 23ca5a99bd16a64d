import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongSupplier;

/** Text: building, splitting, searching, comparing and parsing lines. */
public class Strings implements LongSupplier {
    private static final String[] DRINKS = {"espresso", "cortado", "flat white", "caf\u00e9 au lait", "ristretto"};

    @Override
    public long getAsLong() {
        StringBuilder receipts = new StringBuilder();
        for (int i = 0; i < 1000; i++) {
            receipts.append("table ").append(i % 17).append(',').append(DRINKS[i % DRINKS.length]).append(',').append(i * 37).append('\n');
        }

        Map<String, Integer> spent = new HashMap<>();
        long sum = 0;
        for (String line : receipts.toString().split("\n")) {
            int first = line.indexOf(','), last = line.lastIndexOf(',');
            String drink = line.substring(first + 1, last);
            String key = line.substring(0, first) + ":" + drink.toUpperCase(Locale.ROOT);
            spent.merge(key, Integer.parseInt(line.substring(last + 1)), Integer::sum);
            if (line.contains("white") || drink.compareTo("d") < 0) sum++;
            for (int i = 0; i < drink.length(); i++) sum += Character.isLetter(drink.charAt(i)) ? 2 : 3;
        }
        return sum * 31 + spent.hashCode();
    }
}
