package dev.nudge.sim.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.apache.commons.csv.CSVFormat;

/** An HTML page with no scripts that loads nothing. All text that it is given stays text. */
public final class Page {
    /** The first line of {@link #csv}. */
    public static final String CSV_HEADER = "plot,series,x,y,ci95";

    private static final String HEAD = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <style>
            body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
                   max-width: 1140px; margin: 2em auto; padding: 0 1em; }
            p { max-width: 48em; }
            .sheet { overflow-x: auto; margin: 1em 0; }
            table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
            th, td { padding: .25em .8em; text-align: right; border-bottom: 1px solid #ddd; }
            th:first-child, td:first-child { text-align: left; padding-left: 0; }
            .plots { display: flex; flex-wrap: wrap; gap: 16px; align-items: flex-start; }
            svg { max-width: 100%; }
            </style>
            """;

    private final String title;
    private final StringBuilder body = new StringBuilder();
    private final List<Plot> plots = new ArrayList<>();

    public Page(String title) {
        this.title = title;
    }

    public Page heading(String text) {
        body.append("<h2>").append(escape(text)).append("</h2>\n");
        return this;
    }

    public Page paragraph(String text) {
        body.append("<p>").append(escape(text)).append("</p>\n");
        return this;
    }

    public Page sheet(Sheet sheet) {
        body.append("<div class=\"sheet\">").append(sheet.html()).append("</div>\n");
        return this;
    }

    /** Side by side, as far as they fit. */
    public Page plots(Plot... row) {
        body.append("<div class=\"plots\">\n");
        for (Plot plot : row) {
            plots.add(plot);
            body.append(plot.svg());
        }
        body.append("</div>\n");
        return this;
    }

    /** The page, with {@link #csv} inside it as a download. */
    public String html() {
        return HEAD + "<title>" + escape(title) + "</title>\n<h1>" + escape(title) + "</h1>\n" + body
                + "<p><a download=\"curves.csv\" href=\"data:text/csv;base64,"
                + Base64.getEncoder().encodeToString(csv().getBytes(UTF_8))
                + "\">Download the curves as CSV</a></p>\n</html>\n";
    }

    /** Every point of every plot. */
    public String csv() {
        StringBuilder csv = new StringBuilder(CSV_HEADER).append('\n');
        for (Plot plot : plots) {
            for (Series line : plot.series()) {
                String names = CSVFormat.RFC4180.format(inert(plot.title()), inert(line.name()));
                for (int i = 0; i < line.x().length; i++) {
                    csv.append(names + "," + line.x()[i] + "," + line.y()[i] + "," + line.band()[i] + "\n");
                }
            }
        }
        return csv.toString();
    }

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** Keeps a spreadsheet from taking text for a formula. */
    private static String inert(String text) {
        return text.matches("(?s)\\s*[=+\\-@].*") ? "'" + text : text;
    }
}
