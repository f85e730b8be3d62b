package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Objects;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/**
 * A cell's band and regions as one request sees them: which is greedy, and the estimate and the arms of each. It holds
 * until the cell changes. A null region stands for the band.
 */
final class Options {
    final Query query;
    final @Nullable Node greedy;

    /** The region with the highest estimate. */
    final Node top;

    /** The greedy option's estimate. */
    final double best;

    /** Whether the request allows none of the band's own arms, so that it plays the nearest others for the regions. */
    private final boolean bandIsDisplaced;

    private final AdaptivePool pool;
    private final Regions regions;
    private final @Nullable Arbiter arbiter;

    Options(AdaptivePool pool, Regions regions, @Nullable Arbiter arbiter, Query query) {
        this.pool = pool;
        this.regions = regions;
        this.arbiter = arbiter;
        this.query = query;
        if (arbiter != null) {
            band().moveTo(query.position());
        }
        this.bandIsDisplaced = arbiter != null && band().limitTo(query.allowed());
        if (bandIsDisplaced && !regions.isBlank()) {
            // No reward corrects the trend that far from its hill, but each one teaches the regions.
            band().believe(regions.forecast(
                    query.position(), band().arms(query.allowed()).centre()));
        }
        this.top = regions.highestEstimate(query);
        this.greedy = arbiter == null || arbiter.beatsBand(top, query) ? top : null;
        this.best = estimate(greedy);
    }

    /** What it would choose from with no limit on money, when no probe is due. */
    void explore(double age, Lottery lottery) {
        if (greedy == null) {
            arbiter().exploreFromBand(query, age, lottery);
        } else {
            double bandsChance = arbiter == null ? 0 : arbiter.bandsChance(greedy, query, age);
            lottery.add(null, bandsChance);
            regions.explore(query, greedy, 1 - bandsChance, lottery);
        }
    }

    /** Puts the affordable option with the highest index in the place of each that costs too much. */
    void keepAffordable(Lottery lottery, DoublePredicate affordable) {
        for (int i = 0; i < lottery.size(); i++) {
            if (!affordable.test(gap(lottery.option(i)))) {
                double least = greedy == null ? arbiter().bandIndex() : query.index(greedy);
                lottery.replace(
                        i,
                        regions.highestIndex(
                                query,
                                greedy,
                                least,
                                estimate -> affordable.test(Math.max(0, best - pool.shown(estimate)))));
            }
        }
    }

    /** The chance that a draw from a lottery ends in an arm. Options may overlap, so all of them count. */
    double chance(Lottery lottery, Arm arm) {
        double chance = 0;
        for (int i = 0; i < lottery.size(); i++) {
            chance += lottery.chance(i) * arms(lottery.option(i)).chance(spread(lottery.option(i)), arm);
        }
        return chance;
    }

    Arm draw(@Nullable Node option, SeededRandom random) {
        return arms(option).draw(spread(option), random);
    }

    /** The option that prices an arm which neither chose: the cheaper one of those that hold it. */
    @Nullable
    Node holder(Arm arm) {
        Node leaf = regions.leaf(query.position(), arm);
        boolean inBand = hasBand() && arms(null).chance(ArmSet.Spread.FLAT, arm) > 0;
        return inBand && gap(null) <= gap(leaf) ? null : leaf;
    }

    double estimate(@Nullable Node option) {
        if (arbiter == null || !band().hasEstimate()) {
            return pool.shown(query.estimate(option != null ? option : top));
        }
        if (option == null) {
            return pool.shown(band().estimate());
        }
        // With no reward of its own, the one region is all arms. On the trend's hill they are a quarter from the top.
        return pool.shown(regions.isBlank() ? band().estimate() - band().slope() / 4 : query.estimate(option));
    }

    /** A region that looks better than the band, but not surely, is taken to be as good. */
    double gap(@Nullable Node option) {
        return option == greedy ? 0 : Math.max(0, best - estimate(option));
    }

    Arm greedyArm() {
        return greedy == null ? band().centre(query.allowed()) : arms(greedy).centre();
    }

    /** Counts the decision for an arm, in the band or the region that is to learn from it. */
    void count(@Nullable Node option, Arm arm) {
        if (option == null && !bandIsDisplaced) {
            band().countDecision();
            regions.countBandDecision(query.position(), arm);
        } else {
            regions.countPlay(option != null ? option : regions.leaf(query.position(), arm));
        }
    }

    /** The reward of a baseline, by whatever has been learning from the baselines so far. */
    double forecast(Arm arm, ForeignArms foreign) {
        double[] position = query.position();
        if (!regions.isBlank() && (!foreign.hasRewards() || foreign.covers(regions.leaf(position, arm)))) {
            return pool.shown(regions.forecast(position, arm));
        }
        return foreign.hasRewards() ? pool.shown(foreign.forecast(position)) : estimate(holder(arm));
    }

    EvenDraw evenDraw(DoublePredicate affordable) {
        return new EvenDraw(pool.settings, regions, this, affordable);
    }

    /** False if the request leaves a single value of a dimension with no steps. */
    boolean hasDensity() {
        return !(query.allowed().isBounded() && arms(regions.tree.root) instanceof BoxArms box && box.isFlat());
    }

    boolean hasBand() {
        return arbiter != null;
    }

    ArmSet arms(@Nullable Node option) {
        return option == null ? band().arms(query.allowed()) : Objects.requireNonNull(query.arms(option));
    }

    private ArmSet.Spread spread(@Nullable Node option) {
        // If even the best estimate is within the noise of the lowest reward, good arms may be anywhere in a region.
        boolean flat = option == null || pool.outliers.allAtLeast(best - 2 * Math.sqrt(regions.noise()));
        return flat ? ArmSet.Spread.FLAT : ArmSet.Spread.CENTRED;
    }

    private Band band() {
        return arbiter().band();
    }

    private Arbiter arbiter() {
        return Objects.requireNonNull(arbiter);
    }
}
