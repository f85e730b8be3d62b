package dev.nudge.sim.load;

import java.util.random.RandomGenerator;

/**
 * The agents that requests come from. The fewer they are, the more often each returns.
 *
 * @param farmers the share of them who farm coupons: each asks far more often than the others, and accepts everything
 */
public record Population(int size, double farmers) {
    public static final Population DEFAULT = new Population(100_000, 0);

    /** How many times as often a farmer asks. */
    private static final double FARMER_VISITS = 20;

    private static final String FARMER = "sim-farmer-";

    String nextAgent(RandomGenerator random) {
        int farming = (int) Math.ceil(farmers * size);
        double farmerVisits = FARMER_VISITS * farming;
        if (farming > 0 && random.nextDouble() * (farmerVisits + size - farming) < farmerVisits) {
            return FARMER + random.nextInt(farming);
        }
        return "sim-" + random.nextInt(size - farming);
    }

    static boolean isFarmer(String agentId) {
        return agentId.startsWith(FARMER);
    }
}
