package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;

/**
 * The trend's linear models as one cell sees them: the campaign's terms, those of its segment values, and its own. As
 * in AdPredictor, the coefficients are taken to be independent, so a forecast and an update are linear in their number.
 */
final class TrendModel {

    private final AdaptivePool pool;
    private final CellInputs cell;
    private final long[] segmentKeys;
    /** Null while a value has no term in the pool. */
    private final SegmentTerms.Term[] segmentTerms;

    private final Coefficient[][] cellTerms;
    private final Coefficient[][] terms;

    // These hold for the position of the last forecast. The first has an entry for each term, the others for each
    // model.
    private final double[] inputs;
    private final double[] values;
    private final double[] variances;
    private double noise;

    /** @param hasCellTerms false if the cell is the whole campaign */
    TrendModel(AdaptivePool pool, CellInputs cell, boolean hasCellTerms) {
        Trend trend = pool.trend;
        this.pool = pool;
        this.cell = cell;
        this.segmentKeys = cell.segmentKeys;
        this.segmentTerms = new SegmentTerms.Term[segmentKeys.length];
        this.cellTerms = hasCellTerms ? trend.cellTerms(cell.intervals) : new Coefficient[0][];
        this.terms = Arrays.copyOf(trend.terms, trend.terms.length + segmentKeys.length + cellTerms.length);
        Arrays.fill(terms, trend.terms.length, terms.length, trend.segmentTerm());
        System.arraycopy(cellTerms, 0, terms, terms.length - cellTerms.length, cellTerms.length);
        this.inputs = new double[terms.length];
        Arrays.fill(inputs, 1);
        this.values = new double[1 + trend.armDims];
        this.variances = new double[values.length];
    }

    /** Works out every model's value and variance at a position. */
    void forecast(double[] position, double rewardNoise) {
        noise = rewardNoise;
        findSegmentTerms(false);
        cell.polynomials(position, inputs);
        for (int feature = 0; feature < cellTerms.length - 1; feature++) {
            inputs[inputs.length - position.length + feature] = CellInputs.slope(position[feature]);
        }
        for (int model = 0; model < values.length; model++) {
            double unit = unit(model);
            double value = 0;
            double variance = 0;
            for (int i = 0; i < inputs.length; i++) {
                Coefficient coefficient = terms[i][model];
                double spread = coefficient.variance(unit) * inputs[i];
                value += spread * coefficient.sum();
                variance += spread * inputs[i];
            }
            values[model] = value;
            variances[model] = variance;
        }
    }

    double value(int model) {
        return values[model];
    }

    /** For the height, in units of the noise. */
    double variance(int model) {
        return variances[model];
    }

    /**
     * Teaches one model at the position of the last forecast. Each coefficient sees the whole error, with the doubt
     * about the other coefficients added to its noise.
     *
     * @param variance of the observation, in the units of {@link #variance}
     * @param leastShift as for {@link Coefficient#add}
     * @return whether a coefficient detected a shift
     */
    boolean add(int model, double error, double variance, double leastShift) {
        findSegmentTerms(true);
        double unit = unit(model);
        boolean shifted = false;
        for (int i = 0; i < inputs.length; i++) {
            Coefficient coefficient = terms[i][model];
            double own = coefficient.variance(unit);
            double square = inputs[i] * inputs[i];
            double rest = variances[model] - own * square;
            double precision = 1 / (rest > 0 ? variance + rest : variance);
            double weight = square * precision;
            if (weight > 1e-60) {
                shifted |= coefficient.add(
                        weight, weight * own * coefficient.sum() + inputs[i] * error * precision, unit, leastShift);
            }
        }
        return shifted;
    }

    /** Makes one model about as unsure as this variance, unless it is so already. */
    void forget(int model, double variance) {
        int times = (Math.getExponent(variance / variances[model]) + 1) / 2;
        for (Coefficient[] term : terms) {
            term[model].forget(Math.max(0, Math.min(times, 16)));
        }
    }

    /** The height's sums count rewards, so that they need no scale. Those of a place are precisions. */
    private double unit(int model) {
        return model == Trend.HEIGHT ? noise : 1;
    }

    /** Only a reward adds a term to the pool, since a query must change nothing. */
    private void findSegmentTerms(boolean toChange) {
        for (int i = 0; i < segmentKeys.length; i++) {
            SegmentTerms.Term term = segmentTerms[i];
            if (term == null) {
                term = toChange ? pool.segments.findOrAdd(segmentKeys[i]) : pool.segments.find(segmentKeys[i]);
                int at = pool.trend.terms.length + i;
                inputs[at] = term == null && pool.segments.isFull() ? 0 : 1;
                if (term == null) {
                    continue;
                }
                segmentTerms[i] = term;
                terms[at] = term.coefficients;
            }
            term.unsaved |= toChange;
        }
    }

    long heapBytes() {
        return 250 + 12L * terms.length + (cellTerms.length + Math.min(1, segmentKeys.length)) * pool.trend.termBytes();
    }

    void write(EntryWriter out) {
        Trend.write(out, cellTerms);
    }

    /** @param hasCellTerms whether the learner that wrote the entry had them */
    void read(StoredEntry in, boolean hasCellTerms) {
        if (hasCellTerms) {
            Trend.read(in, cellTerms.length > 0 ? cellTerms : pool.trend.cellTerms(1));
        }
    }
}
