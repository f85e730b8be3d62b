package dev.nudge.cli.bench;

import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.cluster.KafkaUnavailableException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** Waits on a job's offsets, which takes far less from the job than reading its output would. */
final class Committed {
    private static final Duration GIVE_UP = Duration.ofMinutes(10);

    private Committed() {}

    /** Returns once the job has committed all that the topics hold now, but for {@code slack} offsets a partition. */
    static void await(Admin admin, Deployment job, List<String> topics, int slack) {
        Map<TopicPartition, Long> ends =
                new HashMap<>(GroupOffsets.measure(admin, job, topics).ends());
        ends.replaceAll((partition, end) -> end - slack);
        long deadline = System.nanoTime() + GIVE_UP.toNanos();
        while (new GroupOffsets(ends, GroupOffsets.committed(admin, job)).lag() > 0) {
            if (System.nanoTime() > deadline) {
                throw new KafkaUnavailableException(
                        job.name() + " has not drained its backlog in " + GIVE_UP.toMinutes() + " minutes");
            }
            Utils.sleep(20);
        }
    }
}
