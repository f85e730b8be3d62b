package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;

/** When a region's reward shows that the arms no longer compare as they did. It also feeds the level. */
record ChangeRule(Level level, RegionTree tree, ProbeSchedule probes) {
    /**
     * The favourite's rewards cannot tell a change from a move of the level, so they are taken as the latter. A change
     * is a region that was worse than the favourite, and now earns more than it, with the level taken off.
     */
    boolean hasChanged(
            Calibration calibration,
            Node leaf,
            double[] position,
            double[] offsets,
            double reward,
            double rival,
            boolean movesLevel) {

        LinearEstimate plane = leaf.plane;
        RiseWatch watch = leaf.watch;
        double noise = Math.max(watch.noiseBefore(plane), calibration.noise());
        if (plane.weight == 0 || noise == 0) {
            watch.checkedFall = level.fall();
            return false;
        }
        double error = reward - plane.at(offsets);
        double inflation = plane.inflation(offsets);
        // A moving level lags, so a rise must be large against the level's own error as well as the region's.
        double shift = ShiftTest.shift(Math.min(plane.weight, level.window() / 4));
        if (watch.add(plane, error, Math.sqrt(noise * inflation), shift)) {
            double best = Math.max(
                    rival,
                    Search.highestEstimate(tree.root, new Query(position, Allowed.ALL))
                            .estimateAt(position));
            watch.deficit = best - leaf.estimateAt(position) + plane.mean - watch.meanBefore;
            watch.suspect = watch.deficit > shift * Math.sqrt(noise) / 2;
        }
        watch.check(level.fall(), noise, plane.weight);
        if (!watch.suspect && movesLevel && level.add(error, calibration.noise() / noise / inflation)) {
            watch.clear();
        }
        if (watch.isProved() && !(watch.suspect && watch.rise() > watch.deficit)) {
            // If one bad region has risen, a better one may have too.
            if (watch.suspect) {
                probes.hurry();
            }
            plane.forget();
            watch.clear();
        }
        return watch.isProved();
    }
}
