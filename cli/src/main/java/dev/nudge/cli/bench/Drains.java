package dev.nudge.cli.bench;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.utils.Utils;

/** Times both jobs on the same backlogs. While one works the other is paused. */
final class Drains {
    record Seconds(double copy, double pipeline) {}

    private final Deployment deployment;
    private final Admin admin;
    private final Service service;
    private final CopyJob copy;
    private final BacklogWriter backlog;

    Drains(Deployment deployment, Admin admin, Service service, CopyJob copy, BacklogWriter backlog) {
        this.deployment = deployment;
        this.admin = admin;
        this.service = service;
        this.copy = copy;
        this.backlog = backlog;
    }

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

    /** The pipeline's time runs from its resumption until the last record is committed beyond the hop. */
    private Seconds drain(Runnable writeBacklog) {
        service.pause();
        // A pause takes hold at the thread's next turn.
        Utils.sleep(300);
        writeBacklog.run();
        double copySeconds = copy.drain();
        long start = System.nanoTime();
        service.resume();
        Committed.await(
                admin, deployment, List.of(deployment.topic(Topic.CONTEXTS), deployment.topic(Topic.REWARDS)), 0);
        // The last offset of the hop may be a commit marker.
        Committed.await(admin, deployment, List.of(deployment.hop()), 1);
        return new Seconds(copySeconds, (System.nanoTime() - start) / 1e9);
    }
}
