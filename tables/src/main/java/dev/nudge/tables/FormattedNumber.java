package dev.nudge.tables;

import java.text.Normalizer;
import java.util.Currency;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A cell as a spreadsheet shows it, taken apart: -$4.99, (12.50), 15%, 1,2 kg or 18:30.
 *
 * @param digits with their sign, and with any marks and thousands separators as they were written
 * @param unit the currency, the unit, {@code %} or {@link #TIME}; empty for a bare number
 */
record FormattedNumber(String digits, String unit, boolean isMoney) {
    static final String TIME = "time of day";

    private static final int MAX_LENGTH = 400;
    private static final Pattern CLOCK =
            Pattern.compile("(?i)(\\d\\d?)(?::([0-5]\\d)(?::([0-5]\\d(?:\\.\\d+)?))?)? ?(?:([ap])\\.?m\\.?)?");
    private static final Pattern DIGITS =
            Pattern.compile("(?:(?<!\\p{L})[.,])?\\d(?:[\\d.,'’ ]*\\d)?[.,]?(?:[eE][+-]?\\d+)?");
    /** Accounting formats show zero as a dash beside the currency. */
    private static final Pattern DASH = Pattern.compile("[-—]\\?{0,2}");

    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");
    private static final Pattern BETWEEN_POWERS = Pattern.compile("\\P{No}+");
    private static final Pattern NOT_SIGNS = Pattern.compile("[^-+()]");
    private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");
    private static final Pattern SIGNS = Pattern.compile("[-+() ]");
    private static final Pattern CURRENCY =
            Pattern.compile("\\p{Lu}{0,3}\\p{Sc}|(?i:kr|fr|rs|rp|zł|kč|ft|lei|руб|грн|円|元|원)\\.?");
    private static final Pattern UNIT = Pattern.compile("%|[\\p{L}°][\\p{L}²³/°.]{0,15}");
    /** Read as a unit, the k of 1.2k would make it a thousand times too small. */
    private static final Pattern MULTIPLIER =
            Pattern.compile("k|M|B|(?i:bn|mn|mio|mln|millions?|billions?|thousands?)\\.?");

    private static final Set<String> CURRENCY_CODES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toSet());

    /** Null if the cell is no number in any of these forms. */
    static @Nullable FormattedNumber of(String cell) {
        if (cell.length() > MAX_LENGTH) {
            return null;
        }
        String text = plain(cell);
        Matcher clock = CLOCK.matcher(text);
        if (clock.matches() && (clock.group(2) != null || clock.group(4) != null)) {
            return timeOfDay(clock);
        }
        Matcher digits = DIGITS.matcher(text);
        if (!digits.find()) {
            String currency = DASH.matcher(text).replaceFirst("").strip();
            return currency.length() < text.length() && isCurrency(currency)
                    ? new FormattedNumber("0", currency, true)
                    : null;
        }
        String before = text.substring(0, digits.start());
        String after = text.substring(digits.end());
        String number = digits.group();
        if ((number.endsWith(",") || number.endsWith("."))
                && DASH.matcher(after).lookingAt()) {
            // In 12,- the dash stands for no cents, and is no minus.
            after = after.substring(1);
            number = number.substring(0, number.length() - 1);
        }
        String sign = sign(before, after);
        String prefix = SIGNS.matcher(before).replaceAll("");
        String suffix = SIGNS.matcher(after).replaceAll("");
        String unit = prefix + suffix;
        boolean isMoney = (prefix.isEmpty() || suffix.isEmpty()) && isCurrency(unit);
        boolean isUnit = prefix.isEmpty()
                && UNIT.matcher(unit).matches()
                && !MULTIPLIER.matcher(unit).matches();
        return sign != null && (unit.isEmpty() || isMoney || isUnit)
                ? new FormattedNumber(sign + number, unit, isMoney)
                : null;
    }

    /** Case and a plural make no other unit. A bare number may be money in any currency. */
    boolean isInTheUnitOf(FormattedNumber other) {
        return singular().equals(other.singular())
                || (isMoney && other.unit.isEmpty())
                || (other.isMoney && unit.isEmpty());
    }

    private String singular() {
        String lower = unit.toLowerCase(Locale.ROOT);
        return lower.length() > 2 && lower.endsWith("s") ? lower.substring(0, lower.length() - 1) : lower;
    }

    /** With ASCII in place of wide digits, marks and signs. Powers are kept, or 10² would read 102. */
    private static String plain(String cell) {
        String text = BETWEEN_POWERS
                .matcher(INVISIBLE.matcher(cell).replaceAll(""))
                .replaceAll(part -> Matcher.quoteReplacement(Normalizer.normalize(part.group(), Normalizer.Form.NFKC)));
        return SPACES.matcher(text.replace('−', '-').replace('–', '-'))
                .replaceAll(" ")
                .strip();
    }

    /** Null if the signs around the digits make no sense together. */
    private static @Nullable String sign(String before, String after) {
        return switch (signs(before) + "0" + signs(after)) {
            case "0", "+0" -> "";
            case "-0", "(0)" -> "-";
            case "0-" -> after.equals("-") ? "-" : null;
            default -> null;
        };
    }

    private static String signs(String text) {
        return NOT_SIGNS.matcher(text).replaceAll("");
    }

    private static boolean isCurrency(String text) {
        return CURRENCY.matcher(text).matches() || CURRENCY_CODES.contains(text);
    }

    /** In hours since midnight. */
    private static @Nullable FormattedNumber timeOfDay(Matcher clock) {
        int hour = Integer.parseInt(clock.group(1));
        if (clock.group(4) != null) {
            if (hour < 1 || hour > 12) {
                return null;
            }
            hour = hour % 12 + (clock.group(4).equalsIgnoreCase("p") ? 12 : 0);
        }
        double minutes = Double.parseDouble(Objects.requireNonNullElse(clock.group(2), "0"))
                + Double.parseDouble(Objects.requireNonNullElse(clock.group(3), "0")) / 60;
        double hours = hour + minutes / 60;
        return hours > 24 ? null : new FormattedNumber(String.valueOf(hours), TIME, false);
    }
}
