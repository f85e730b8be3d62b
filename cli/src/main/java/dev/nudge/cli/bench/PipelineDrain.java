package dev.nudge.cli.bench;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.utils.Utils;

/** Times the pipeline on a backlog that was written while it was paused. */
public record PipelineDrain(Service service, Admin admin, Deployment deployment) {
    /** A capped context goes to its agent and then to its cell, and what it did not use goes back. */
    public static final int CAPPED_LEGS = 3;

    /**
     * From its resumption until the last record is committed beyond the hop.
     *
     * @param legs how often an input and what follows from it pass through the hop
     */
    public double seconds(Runnable whilePaused, int legs) {
        pause();
        whilePaused.run();
        long start = System.nanoTime();
        service.resume();
        Committed.await(
                admin, deployment, List.of(deployment.topic(Topic.CONTEXTS), deployment.topic(Topic.REWARDS)), 0);
        for (int leg = 0; leg < legs; leg++) {
            // The last offset of the hop may be a commit marker.
            Committed.await(admin, deployment, List.of(deployment.hop()), 1);
        }
        return (System.nanoTime() - start) / 1e9;
    }

    /** The contexts of so many rounds, and then their rewards. */
    public double rounds(BacklogWriter backlog, int rounds, int legs) {
        backlog.skipRecommendations();
        return seconds(() -> backlog.writeContexts(rounds), legs) + seconds(() -> backlog.writeRewards(rounds), legs);
    }

    void pause() {
        service.pause();
        // A pause takes hold at the thread's next turn.
        Utils.sleep(300);
    }
}
