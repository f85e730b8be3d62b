package dev.nudge.system;

import dev.nudge.sandbox.Broker;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One node of a three-node cluster. A test runs it as a process, so that it can be killed. */
final class ClusterNode {
    private ClusterNode() {}

    /** @param ports the three client ports, then the three controller ports */
    static Broker start(Path folder, int node, List<Integer> ports) {
        String voters = IntStream.range(0, 3)
                .mapToObj(i -> (i + 1) + "@127.0.0.1:" + ports.get(3 + i))
                .collect(Collectors.joining(","));
        return new Broker(
                folder.resolve("broker-" + node),
                ports.get(node),
                Map.of(
                        "node.id", String.valueOf(node + 1),
                        "controller.quorum.voters", voters,
                        "listeners",
                                "CLIENT://127.0.0.1:" + ports.get(node) + ",CONTROLLER://127.0.0.1:"
                                        + ports.get(3 + node),
                        "min.insync.replicas", "2",
                        "offsets.topic.num.partitions", "3",
                        "offsets.topic.replication.factor", "3",
                        "transaction.state.log.num.partitions", "3",
                        "transaction.state.log.replication.factor", "3",
                        "transaction.state.log.min.isr", "2",
                        "controlled.shutdown.enable", "false"));
    }

    public static void main(String[] args) throws InterruptedException {
        start(
                Path.of(args[0]),
                Integer.parseInt(args[1]),
                Arrays.stream(args).skip(2).map(Integer::valueOf).toList());
        System.out.println("ready");
        new CountDownLatch(1).await();
    }
}
