package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;

/**
 * The reward inside one region, as a mean with a slope along each feature and arm dimension. It is a Bayesian linear
 * regression that ignores how the slopes covary, so an update is linear in the dimensions. Places are offsets from the
 * region's centre, between -0.5 and 0.5.
 */
final class LinearEstimate {
    /** How many rewards an inherited variance is worth. */
    static final int INHERITED_REWARDS = 2;

    static final double MAX_DOUBT = 1e6;
    /** Before any reward, a slope is taken to be several times the noise. */
    private static final double FIRST_DOUBT = 40;

    /** Where the rewards came from, on average. */
    final double[] centroid;
    /** The change in reward from one side of the region to the other. */
    final double[] slope;
    /** Each slope's variance, in units of the noise's. */
    final double[] doubt;

    /** The mean reward, which holds at the centroid. */
    double mean;
    /** How many rewards the mean is worth, with what it inherited. */
    double weight;
    /** How far rewards lie from the plane, squared. */
    double variance;
    /** The rewards that it was given itself. */
    long rewards;

    LinearEstimate(int dims, double mean) {
        this.centroid = new double[dims];
        this.slope = new double[dims];
        this.doubt = new double[dims];
        this.mean = mean;
        Arrays.fill(doubt, FIRST_DOUBT);
    }

    double at(double[] offsets) {
        double value = mean;
        for (int dim = 0; dim < slope.length; dim++) {
            value += slope[dim] * (offsets[dim] - centroid[dim]);
        }
        return value;
    }

    /** The variance of a reward's error there, in units of the noise's. It is infinite for the very first reward. */
    double inflation(double[] offsets) {
        double inflation = 1 + 1 / weight;
        for (int dim = 0; dim < slope.length; dim++) {
            double distance = offsets[dim] - centroid[dim];
            inflation += doubt[dim] * distance * distance;
        }
        return inflation;
    }

    /** Keeps its estimates, but counts them as a quarter of the rewards that they were. */
    void forget() {
        weight /= 4;
        rewards /= 4;
        Arrays.setAll(doubt, dim -> Math.min(MAX_DOUBT, 4 * doubt[dim]));
    }

    void add(double[] offsets, double reward) {
        double error = reward - at(offsets);
        double expected = inflation(offsets);
        double share = 1 / (weight + 1);
        for (int dim = 0; dim < slope.length; dim++) {
            double distance = offsets[dim] - centroid[dim];
            double gain = doubt[dim] * distance / expected;
            slope[dim] += gain * error;
            doubt[dim] *= Math.max(0, 1 - gain * distance);
            centroid[dim] += share * distance;
        }
        mean = weight == 0 ? reward : mean + share * (reward - mean);
        weight++;
        rewards++;
        variance += (error * error / expected - variance) / (double) (rewards + INHERITED_REWARDS);
    }

    double atCentre() {
        double value = mean;
        for (int dim = 0; dim < slope.length; dim++) {
            value -= slope[dim] * centroid[dim];
        }
        return value;
    }

    /** What this plane says about the half of its region whose centre is at an offset, and how surely. */
    LinearEstimate half(int cutDim, double offset) {
        LinearEstimate half = new LinearEstimate(slope.length, atCentre() + slope[cutDim] * offset);
        double meanDoubt = 1 / weight;
        for (int dim = 0; dim < slope.length; dim++) {
            double distance = (dim == cutDim ? offset : 0) - centroid[dim];
            meanDoubt += doubt[dim] * distance * distance;
            half.slope[dim] = dim == cutDim ? slope[dim] / 2 : slope[dim];
            half.doubt[dim] = dim == cutDim ? doubt[dim] / 4 : doubt[dim];
        }
        half.weight = 1 / meanDoubt;
        half.variance = variance;
        return half;
    }

    /** The plane through two halves. It is only as sure as the less known one. */
    static LinearEstimate whole(int cutDim, LinearEstimate lower, LinearEstimate upper) {
        LinearEstimate whole = new LinearEstimate(lower.slope.length, (lower.atCentre() + upper.atCentre()) / 2);
        Arrays.setAll(whole.slope, dim -> (lower.slope[dim] + upper.slope[dim]) / 2);
        Arrays.setAll(whole.doubt, dim -> Math.max(lower.doubt[dim], upper.doubt[dim]));
        whole.slope[cutDim] = 2 * (upper.atCentre() - lower.atCentre());
        whole.weight = Math.min(lower.weight, upper.weight);
        whole.variance = (lower.variance + upper.variance) / 2;
        return whole;
    }

    void write(EntryWriter out) {
        out.putLong(rewards).putDoubles(mean, weight, variance);
        for (int dim = 0; dim < slope.length; dim++) {
            out.putDoubles(centroid[dim], slope[dim], doubt[dim]);
        }
    }

    void read(StoredEntry in) {
        rewards = in.count();
        mean = in.statistic();
        weight = in.size();
        variance = in.size();
        for (int dim = 0; dim < slope.length; dim++) {
            centroid[dim] = in.statistic();
            slope[dim] = in.statistic();
            doubt[dim] = in.size();
        }
    }
}
