package dev.nudge.bandit;

/** A way of learning, set up for one campaign's spaces. It is immutable: what is learned is in its learners. */
public interface Policy {
    /** Its name in the configuration. */
    String type();

    /** Into how many intervals the grid cuts each feature. */
    int cellsPerAxis();

    /** The most arms, or regions of arms, that one cell tells apart. */
    int arms();

    /** The settings that stored statistics depend on, in words. It must read the same in every release. */
    String layout();

    /** A learner for one cell that has seen nothing yet. */
    Learner learner();

    /** A pool for the cells of one partition that has seen nothing yet. */
    Pool pool();

    /** The same for a campaign that spreads each cell over so many partitions. It reads what any other count saved. */
    default Pool pool(int shards) {
        return pool();
    }
}
