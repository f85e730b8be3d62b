package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;

/**
 * Decides between a cell's band and its regions: which is greedy, when the other has a turn, and which one a reward
 * teaches. The band must have been moved to the request first.
 */
record Arbiter(Settings settings, Band band, Regions regions) {
    /** By how many of its standard errors a region must beat the band to be greedy. */
    private static final double SURE_LEAD = 1.5;

    /** While the band is greedy, the regions may explore in this many decisions out of √t. */
    private static final double REGION_SHARE = 8;

    /** They do if an index exceeds the band's estimate by this many steepnesses, over the eighth root of t. */
    private static final double REGION_MARGIN = 0.3;

    /** Whether a region is surely above the best arm of the band, which is still narrowing towards it. */
    boolean beatsBand(Node leaf, Query query) {
        if (regions.isBlank() || !band.hasEstimate() || band.isDeclined()) {
            return !regions.isBlank();
        }
        double lead = query.estimate(leaf) - band.estimate() - band.loss();
        return lead > 0 && lead > SURE_LEAD * leaf.standardError(query.position(), band.noise());
    }

    double bandIndex() {
        return regions.isBlank() ? Double.POSITIVE_INFINITY : band.estimate() + Math.min(settings.bonus(), band.loss());
    }

    /** While a region is greedy, the band may lose σ / √t a decision, which lets it catch up if it can. */
    double bandsChance(Node greedy, Query query, double age) {
        if (!band.hasEstimate()) {
            return !band.awaitsReward() && settings.bonus() > 0 ? 1 : 0;
        }
        double allowance = Math.min(settings.bonus(), Math.sqrt(Math.min(band.noise(), regions.noise())));
        double loss = Math.max(query.estimate(greedy) - band.estimate(), band.isDeclined() ? allowance : 0)
                * Math.sqrt(age + 1);
        return loss < 2 * allowance ? 0.5 : allowance > 0 ? allowance / loss : 0;
    }

    /** Adds the options of a decision in which the band is greedy. */
    void exploreFromBand(Query query, double age, Lottery lottery) {
        double root = Math.sqrt(age + 1);
        double steepness = Math.min(settings.bonus(), Math.max(regions.steepness(), band.slope()));
        double margin = REGION_MARGIN * steepness / Math.sqrt(Math.sqrt(root));
        Node region = regions.highestIndex(query, null, Math.max(bandIndex(), band.estimate() + margin), any -> true);
        double chance = region == null ? 0 : Math.min(1, REGION_SHARE * settings.boost() / root);
        lottery.add(region, chance);
        lottery.add(null, 1 - chance);
    }

    /**
     * A reward does not say what chose its arm, and each must learn only from its own: the band's arms would flatter a
     * wide region, and the other way round. If both wait for a reward, the one with the higher index is the likelier.
     */
    boolean wasBandsDecision(Node leaf, double[] position, Arm arm) {
        if (!band.awaitsReward()) {
            return false;
        }
        if (regions.isBlank()) {
            return leaf.unanswered == 0 || band.holds(arm);
        }
        return band.holds(arm) && (leaf.unanswered == 0 || bandIndex() >= leaf.indexAt(position));
    }
}
