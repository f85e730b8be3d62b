package dev.nudge.cli.output;

import dev.nudge.bandit.campaign.Pricing;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formats values for a terminal. */
public final class Text {
    private Text() {}

    /** Users' text cannot move the cursor or start a line of its own. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069]", "\ufffd");
    }

    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    public static String number(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    /** Exact, with at least the decimals of the currency. */
    public static String amount(long micros, @Nullable String currency) {
        BigDecimal units = BigDecimal.valueOf(micros, 6).stripTrailingZeros();
        int digits = currency == null ? 0 : Currency.getInstance(currency).getDefaultFractionDigits();
        return units.setScale(Math.max(0, Math.max(digits, units.scale()))).toPlainString();
    }

    public static String money(long micros, @Nullable Currency currency) {
        if (micros == Pricing.UNLIMITED) {
            return "unlimited";
        }
        return currency == null ? amount(micros, null) : amount(micros, currency.getCurrencyCode()) + " " + currency;
    }

    /** As {@code name=value}, in order of name, with numbers to four digits. */
    public static String values(Map<String, ?> values) {
        return new TreeMap<String, Object>(values)
                .entrySet().stream()
                        .map(entry -> entry.getKey() + "="
                                + (entry.getValue() instanceof Double number ? brief(number) : entry.getValue()))
                        .collect(Collectors.joining(" "));
    }

    public static String brief(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(4))
                .stripTrailingZeros()
                .toPlainString();
    }

    /** Prints rows in columns, indented, with the first row as the heading. */
    public static void table(PrintWriter out, List<List<String>> rows) {
        int[] widths = new int[rows.get(0).size()];
        rows.forEach(row ->
                Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                line.append("  ")
                        .append(printable(row.get(i)))
                        .append(" ".repeat(widths[i] - row.get(i).length() + 1));
            }
            out.println(line.toString().stripTrailing());
        }
    }
}
