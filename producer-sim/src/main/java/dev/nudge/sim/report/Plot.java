package dev.nudge.sim.report;

import static dev.nudge.sim.report.Page.escape;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Lines over two axes that hold zero. */
public record Plot(String title, String xLabel, String yLabel, List<Series> series) {
    /** From Okabe and Ito's palette, which stays distinct with colour blindness. */
    private static final List<String> COLOURS = List.of("#0072b2", "#d55e00", "#009e73", "#555555", "#cc79a7");

    private static final int WIDTH = 560;
    private static final int LEFT = 78;
    private static final int RIGHT = 526;
    private static final int TOP = 42;
    private static final int BOTTOM = 300;
    private static final int LEGEND_TOP = 366;
    private static final int LEGEND_LINE = 19;

    /** A complete SVG image, with its own background. */
    String svg() {
        Scale xs = Scale.reaching(series.stream()
                .mapToDouble(line -> line.x()[line.x().length - 1])
                .max()
                .orElse(1));
        Scale ys = Scale.reaching(
                series.stream()
                        .flatMapToDouble(line -> Arrays.stream(line.y()))
                        .min()
                        .orElse(0),
                series.stream()
                        .flatMapToDouble(line ->
                                IntStream.range(0, line.y().length).mapToDouble(i -> line.y()[i] + line.band()[i]))
                        .max()
                        .orElse(1));
        StringBuilder svg = new StringBuilder(tag(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%1$d' viewBox='0 0 %1$d %2$d' role='img' font-size='13' fill='#222'"
                        + " font-family='system-ui, sans-serif'><title>%3$s</title>"
                        + "<rect width='100%%' height='100%%' fill='#fff'/>",
                WIDTH, LEGEND_TOP + (series.size() + 1) / 2 * LEGEND_LINE, escape(title)));
        svg.append(tag("<text x='%d' y='24' font-size='15' font-weight='600'>%s</text>", LEFT, escape(title)));
        axes(svg, xs, ys);
        for (int i = 0; i < series.size(); i++) {
            Series line = series.get(i);
            String band = points(line, xs, ys, 1) + " " + points(line, xs, ys, -1);
            svg.append(tag("<polygon points='%s' fill='%s' opacity='0.2'/>", band, colour(line)));
            svg.append(tag("<polyline points='%s' %s/>", points(line, xs, ys, 0), stroke(line)));
            int left = LEFT + i % 2 * (RIGHT - LEFT) / 2;
            int top = LEGEND_TOP + i / 2 * LEGEND_LINE;
            svg.append(tag("<path d='M%d %d h26' %s/>", left, top - 4, stroke(line)));
            svg.append(tag("<text x='%d' y='%d'>%s</text>", left + 32, top, escape(line.name())));
        }
        return svg.append("</svg>\n").toString();
    }

    private void axes(StringBuilder svg, Scale xs, Scale ys) {
        for (int i = 0; i <= ys.steps(); i++) {
            double y = y((double) i / ys.steps());
            svg.append(
                    tag("<path d='M%d %.1f H%d' stroke='%s'/>", LEFT, y, RIGHT, i == ys.below() ? "#888" : "#e4e4e4"));
            svg.append(tag(
                    "<text x='%d' y='%.1f' text-anchor='end'>%s</text>",
                    LEFT - 6, y + 4, ys.labels().get(i)));
        }
        for (int i = 0; i <= xs.steps(); i++) {
            double x = x((double) i / xs.steps());
            svg.append(tag("<path d='M%.1f %d v4' stroke='#888'/>", x, BOTTOM));
            svg.append(tag(
                    "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
                    x, BOTTOM + 19, xs.labels().get(i)));
        }
        svg.append(tag("<text x='%.0f' y='%d' text-anchor='middle'>%s</text>", x(0.5), BOTTOM + 39, escape(xLabel)));
        svg.append(tag(
                "<text transform='translate(16 %.0f) rotate(-90)' text-anchor='middle'>%s</text>",
                y(0.5), escape(yLabel)));
    }

    /** The line itself for side 0, the top of its band for 1, and the bottom, backwards, for -1. */
    private static String points(Series line, Scale xs, Scale ys, int side) {
        int count = line.x().length;
        return IntStream.range(0, count)
                .map(i -> side < 0 ? count - 1 - i : i)
                .mapToObj(i -> String.format(
                        Locale.ROOT,
                        "%.1f,%.1f",
                        x(xs.share(line.x()[i])),
                        y(ys.share(line.y()[i] + side * line.band()[i]))))
                .collect(Collectors.joining(" "));
    }

    private static double x(double share) {
        return LEFT + share * (RIGHT - LEFT);
    }

    private static double y(double share) {
        return BOTTOM - share * (BOTTOM - TOP);
    }

    private static String stroke(Series line) {
        String dashes = switch (line.stroke()) {
            case SOLID -> "none";
            case DASHED -> "7 4";
            case DOTTED -> "2 4";
        };
        return "fill='none' stroke-width='2' stroke='" + colour(line) + "' stroke-dasharray='" + dashes + "'";
    }

    private static String colour(Series line) {
        return COLOURS.get(line.colour() % COLOURS.size());
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String tag(String format, Object... values) {
        return String.format(Locale.ROOT, format, values) + "\n";
    }
}
