import java.nio.charset.StandardCharsets;
import java.util.function.LongSupplier;

/** Switches over bytes: a state machine that splits source text into tokens. */
public class Scanning implements LongSupplier {
    private enum State { BETWEEN, NAME, NUMBER, STRING, COMMENT }

    private final byte[] source =
        "total = price_1 * (count + 250) / 8; # the usual\nprint(\"two cortados\", total);\n".repeat(1000).getBytes(StandardCharsets.US_ASCII);

    private static State start(int c) {
        return switch (c) {
            case '"' -> State.STRING;
            case '#' -> State.COMMENT;
            case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' -> State.NUMBER;
            default -> c >= 'a' && c <= 'z' ? State.NAME : State.BETWEEN;
        };
    }

    @Override
    public long getAsLong() {
        State state = State.BETWEEN;
        long sum = 0;
        int value = 0;
        for (byte c : source) {
            State next = switch (state) {
                case BETWEEN -> start(c);
                case NAME -> c == '_' || start(c) == State.NUMBER ? State.NAME : start(c);
                case NUMBER -> c >= '0' && c <= '9' ? State.NUMBER : start(c);
                case STRING -> c == '"' ? State.BETWEEN : State.STRING;
                case COMMENT -> c == '\n' ? State.BETWEEN : State.COMMENT;
            };
            if (next != state) {
                sum = sum * 31 + value + state.ordinal();
                value = 0;
            }
            value = value * 33 + c;
            state = next;
        }
        return sum;
    }
}
