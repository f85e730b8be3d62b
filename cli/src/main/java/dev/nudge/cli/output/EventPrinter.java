package dev.nudge.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;

/** Prints events as they come. */
public final class EventPrinter {
    /** A table's columns take their widths from this many rows, and then only grow. */
    private static final int ROWS_AHEAD = 200;

    private static final int MAX_WIDTH = 600;

    public enum Format {
        TABLE,
        JSON,
        CSV
    }

    private final Format format;
    private final List<String> columns;
    private final PrintWriter out;
    private final List<List<String>> held = new ArrayList<>();
    private final int[] widths;

    /** @param brief the columns of a table; CSV has all, and JSON every field */
    public EventPrinter(Format format, List<String> all, List<String> brief, PrintWriter out) {
        this.format = format;
        this.columns = format == Format.TABLE ? brief : all;
        this.out = out;
        this.widths = new int[columns.size()];
        if (format == Format.CSV) {
            out.print(CSVFormat.RFC4180.format(columns.toArray()) + "\r\n");
        } else if (format == Format.TABLE) {
            held.add(
                    columns.stream().map(column -> column.replace("Micros", "")).toList());
        }
    }

    public void print(ObjectNode row) {
        switch (format) {
            case JSON -> out.print(row + "\n");
            case CSV ->
                out.print(CSVFormat.RFC4180.format(columns.stream()
                                .map(column -> cell(row.path(column)))
                                .toArray()) + "\r\n");
            case TABLE ->
                held.add(columns.stream()
                        .map(column -> Text.printable(cut(brief(row, column))))
                        .toList());
        }
        if (held.size() >= ROWS_AHEAD) {
            flush();
        }
    }

    /** @return false once nobody reads the output any more */
    public boolean flush() {
        held.forEach(row ->
                Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
        held.forEach(row -> out.println(IntStream.range(0, widths.length)
                .mapToObj(i -> row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
                .collect(Collectors.joining("  "))
                .stripTrailing()));
        held.clear();
        return !out.checkError();
    }

    private static String cut(String text) {
        return text.length() <= MAX_WIDTH ? text : text.substring(0, MAX_WIDTH) + "…";
    }

    private static String cell(JsonNode value) {
        if (value.isNull() || value.isMissingNode() || value.isNumber() || value.isBoolean()) {
            return value.asText("");
        }
        return SpreadsheetText.noFormula(value.isTextual() ? value.asText() : value.toString());
    }

    private static String brief(ObjectNode row, String column) {
        JsonNode value = row.path(column);
        if (value.isObject()) {
            Map<String, Object> entries = new HashMap<>();
            value.propertyStream()
                    .filter(entry -> !entry.getValue().isNull()
                            && !(entry.getValue().isContainerNode()
                                    && entry.getValue().isEmpty()))
                    .forEach(entry -> entries.put(
                            entry.getKey().replace("Micros", ""),
                            entry.getValue().isObject()
                                    ? "{" + brief((ObjectNode) value, entry.getKey()) + "}"
                                    : brief((ObjectNode) value, entry.getKey())));
            return Text.values(entries);
        }
        if (value.isArray()) {
            return value.toString();
        }
        if (value.isLong() && column.endsWith("Micros")) {
            return Text.amount(value.longValue(), row.path("currency").textValue());
        }
        return value.isDouble() && Double.isFinite(value.doubleValue())
                ? Text.brief(value.doubleValue())
                : value.asText("-");
    }
}
