package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;

/** The band along one arm dimension. All but {@code low} and {@code high} are in places. */
final class BandSide {
    final Ruler ruler;

    /** The forecast of the best arm. It may lie outside the box. */
    double place;

    double middle;
    double halfWidth;

    /** The mean distance of its arms from the middle. */
    double distance;

    /** {@link Trend#falloff}, {@link Trend#tilt}, and the larger of the two in size. */
    double falloff;

    double tilt;
    double slope;

    /** The coordinates between which it plays. */
    double low;

    double high;

    BandSide(Ruler ruler) {
        this.ruler = ruler;
    }

    /** Takes in the arms within reach of the place, in whole steps if the axis has them. */
    void cover(double reach) {
        low = ruler.coordinateAt(Bounds.between(Bounds.between(place, 0, 1) - reach, 0, 1));
        high = ruler.coordinateAt(Bounds.between(Bounds.between(place, 0, 1) + reach, 0, 1));
        if (ruler.hasSteps()) {
            low = Math.min(Math.floor(low), ruler.length() - 1);
            high = Math.min(Math.floor(high) + 1, ruler.length());
        }
        middle = (ruler.place(low) + ruler.place(high)) / 2;
        halfWidth = ruler.place(high) - middle;
        // With an odd count of steps, the one in the middle has no distance.
        double count = high - low;
        distance = halfWidth / 2 * (ruler.hasSteps() && (long) count % 2 == 1 ? 1 - 1 / (count * count) : 1);
    }

    /**
     * Keeps the arms that a request allows. If there are none, it takes the nearest that are, over half its width.
     *
     * @return whether it had to move
     */
    boolean limitTo(Allowed allowed, int dim) {
        double lowest = ruler.lowest(allowed, dim);
        double highest = ruler.highest(allowed, dim);
        double half = ruler.hasSteps() ? Math.ceil((high - low) / 2) : (high - low) / 2;
        boolean below = highest <= low;
        boolean above = lowest >= high;
        low = Math.max(lowest, below ? highest - half : low);
        high = Math.min(highest, above ? lowest + half : high);
        return below || above;
    }

    /** How much less the arms that it plays earn than all of its arms would. */
    double lossFromLimits() {
        double from = ruler.place(low) - middle;
        double to = ruler.place(high) - middle;
        double meanDistance = from < 0 && to > 0 ? (from * from + to * to) / (to - from) / 2 : Math.abs(from + to) / 2;
        return Math.max(0, Math.max(falloff * (meanDistance - halfWidth / 2), -tilt * (from + to) / 2));
    }

    double placeOf(double value) {
        double coordinate = ruler.coordinate(value);
        return ruler.isUneven()
                ? (ruler.place(coordinate - 0.5) + ruler.place(coordinate + 0.5)) / 2
                : ruler.place(coordinate);
    }
}
