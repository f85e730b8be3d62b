package dev.nudge.system;

import dev.nudge.sandbox.Broker;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;

/** One node of a three-node cluster. A test runs it as a process, so that it can be killed. */
final class ClusterNode {
    private ClusterNode() {}

    /** @param settings each as {@code name=value} */
    static Broker start(Path folder, int port, List<String> settings) {
        return new Broker(
                folder,
                port,
                settings.stream()
                        .map(each -> each.split("=", 2))
                        .collect(Collectors.toMap(each -> each[0], each -> each[1])));
    }

    public static void main(String[] args) throws InterruptedException {
        start(Path.of(args[0]), Integer.parseInt(args[1]), List.of(args).subList(2, args.length));
        System.out.println("ready");
        new CountDownLatch(1).await();
    }
}
