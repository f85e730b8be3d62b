package dev.nudge.cli.bench;

import java.util.concurrent.atomic.DoubleAdder;

/** Times both jobs on the same backlogs. While one works the other is paused. */
record Drains(PipelineDrain pipeline, CopyJob copy, BacklogWriter backlog) {
    record Seconds(double copy, double pipeline) {}

    /** The contexts of so many rounds, and then their rewards. */
    Seconds rounds(int rounds) {
        Seconds contexts = drain(() -> backlog.writeContexts(rounds));
        Seconds rewards = drain(() -> backlog.writeRewards(rounds));
        return new Seconds(contexts.copy() + rewards.copy(), contexts.pipeline() + rewards.pipeline());
    }

    void leaveOpen(int decisions) {
        drain(() -> backlog.writeContexts(decisions));
        backlog.skipRecommendations();
    }

    private Seconds drain(Runnable writeBacklog) {
        DoubleAdder ofCopy = new DoubleAdder();
        double ofPipeline = pipeline.seconds(
                () -> {
                    writeBacklog.run();
                    ofCopy.add(copy.drain());
                },
                1);
        return new Seconds(ofCopy.sum(), ofPipeline);
    }
}
