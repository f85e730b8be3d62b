package dev.nudge.sim.report;

/**
 * One line of a plot.
 *
 * @param colour a number from 0; lines that belong together share one
 * @param band how far the shaded band reaches above and below each y
 */
public record Series(String name, int colour, Stroke stroke, double[] x, double[] y, double[] band) {
    public enum Stroke {
        SOLID,
        DASHED,
        DOTTED
    }

    public Series {
        if (x.length == 0 || y.length != x.length || band.length != x.length) {
            throw new IllegalArgumentException("the series '" + name + "' needs one y and one band for each x");
        }
    }

    /** A line with no band. */
    public Series(String name, int colour, Stroke stroke, double[] x, double[] y) {
        this(name, colour, stroke, x, y, new double[x.length]);
    }
}
