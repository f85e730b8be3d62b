package dev.nudge.tables;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Walks through the wanted columns of a CSV or TSV file, one row at a time. Blank rows are passed over. */
final class Rows implements AutoCloseable {
    private static final Pattern UNPRINTABLE = Pattern.compile("\\p{Cc}");

    private static final Pattern TOTAL = Pattern.compile("(?i)\\s*((grand )?totals?|sum)\\s*:?\\s*");

    private final Header header;
    private final int width;
    private final int[] columns;
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private String[] cells = {};
    private int line;

    Rows(TextFile text, Header header, int[] columns) {
        this.header = header;
        this.columns = columns;
        width = header.width();
        try {
            BufferedReader reader = text.reader(header.charset());
            for (int i = 0; i < header.linesAbove(); i++) {
                reader.readLine();
            }
            parser = Header.format(header.separator()).parse(reader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        records = parser.iterator();
        read();
    }

    /** Moves to the next row, if there is one. */
    boolean next() {
        String[] previous = cells;
        int previousLine = line;
        while (read()) {
            int filled = cells.length;
            while (filled > 0 && cells[filled - 1].isBlank()) {
                filled--;
            }
            // Columns with no name are the writer's business, but a cell beyond them has shifted the others.
            if (filled > width && cells.length > header.names().size()) {
                throw new IllegalArgumentException("line " + line + ", column " + filled + ": the header has only "
                        + width + " columns; put quotes around a value that contains "
                        + (header.separator() == '\t' ? "a tab" : "'" + header.separator() + "'"));
            }
            // A table that was copied from a chat or a README may still be in its code fence.
            if (filled > 1 || (filled == 1 && !cells[0].strip().equals("```"))) {
                return true;
            }
        }
        // A spreadsheet's last row of sums would stretch every scale, or be recommended as an item.
        if (previous.length > 0 && TOTAL.matcher(previous[0]).matches()) {
            throw new IllegalArgumentException("line " + previousLine + ": " + quote(previous[0])
                    + " looks like a row of sums; remove it, or move it up if it is data");
        }
        return false;
    }

    /** The text under one of the wanted names; empty if the row ends before it. */
    String cell(int wanted) {
        return columns[wanted] < cells.length ? cells[columns[wanted]].strip() : "";
    }

    /** The line on which the row starts, counted from 1. */
    int line() {
        return line;
    }

    @Override
    public void close() {
        try {
            parser.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A cell's text, made fit for a message. */
    static String quote(String text) {
        String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
        return "'" + UNPRINTABLE.matcher(shown).replaceAll(" ") + "'";
    }

    private boolean read() {
        line = header.linesAbove() + (int) parser.getCurrentLineNumber() + 1;
        try {
            if (!records.hasNext()) {
                return false;
            }
        } catch (UncheckedIOException e) {
            throw new IllegalArgumentException(
                    "line " + line
                            + ": a quote is not closed, or text follows it; write a quote inside a value as \"\"",
                    e);
        }
        cells = records.next().values();
        return true;
    }
}
