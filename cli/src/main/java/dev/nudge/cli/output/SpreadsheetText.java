package dev.nudge.cli.output;

import java.util.regex.Pattern;

/** Keeps users' text from being run or converted by a spreadsheet, with an apostrophe in front. */
public final class SpreadsheetText {
    /** A spreadsheet runs a cell that starts so as a formula. Some split cells at a semicolon or a tab too. */
    private static final Pattern FORMULA = Pattern.compile("(^|[,;\t\r\n])(?=[\\s\"]*[=+\\-@＝＋－＠])");
    /** Numbers, dates, times and truth values. A short whole number comes back as it was, and is left alone. */
    private static final Pattern CONVERTED = Pattern.compile(
            "(?i)(?![1-9]\\d{0,10}$)\\s*([($€£]*[\\d.][\\d.,:/ -]*(e[-+]?\\d+|[%)]|[ap]m)?|true|false|(\\d+[ /-]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ /-]?\\d+|\\d+[ /-]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|'.*)\\s*");

    private SpreadsheetText() {}

    static String noFormula(String text) {
        return FORMULA.matcher(text).replaceAll("$1'");
    }

    /** For an id, where {@code 007} must not become 7. */
    public static String id(String text) {
        String safe = noFormula(text);
        return CONVERTED.matcher(text).matches() ? "'" + safe : safe;
    }
}
