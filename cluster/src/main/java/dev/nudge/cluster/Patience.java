package dev.nudge.cluster;

import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import java.time.Duration;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Repeats a step of a command while Kafka or the registry is there but too busy to answer, and says so once. */
public final class Patience {
    private static final Logger LOG = LoggerFactory.getLogger(Patience.class);
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final long PAUSE_MILLIS = 500;

    private static volatile boolean stopping;

    private Patience() {}

    /** Ends every wait at its next try, so that Ctrl-C is not held up. */
    public static void stop() {
        stopping = true;
    }

    public static void run(Deployment deployment, Runnable step) {
        boolean unused = get(deployment, () -> {
            step.run();
            return true;
        });
    }

    /** @param step must be safe to run again */
    public static <T> T get(Deployment deployment, Supplier<T> step) {
        long firstFailure = 0;
        String waitingFor = "";
        while (true) {
            try {
                return step.get();
            } catch (RetriableException failure) {
                boolean registry = failure instanceof RegistryUnavailableException;
                if (failure instanceof RegistryUnavailableException outage && !EventSerdes.isBusy(outage)) {
                    throw failure;
                }
                String server = registry ? "the Schema Registry" : "Kafka at " + deployment.bootstrapServers();
                if (!server.equals(waitingFor)) {
                    waitingFor = server;
                    firstFailure = System.nanoTime();
                    LOG.warn(
                            "Waiting for {}, for up to {} minutes: {}",
                            server,
                            LIMIT.toMinutes(),
                            failure.getMessage());
                }
                if (stopping || System.nanoTime() - firstFailure > LIMIT.toNanos()) {
                    throw registry
                            ? failure
                            : new KafkaUnavailableException(server + " did not answer in " + LIMIT.toMinutes()
                                    + " minutes; check its health and kafka.security.protocol. The last failure was: "
                                    + failure.getMessage());
                }
                Utils.sleep(PAUSE_MILLIS);
            }
        }
    }
}
