package dev.nudge.streams.pipeline;

import static java.util.Objects.requireNonNull;

import dev.nudge.streams.state.Hop;
import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * A recommendation waits for two commits, one on each side of the hop. While the pipeline keeps up, a context asks for
 * its commit early. Behind a backlog nobody gains from that, and the commit interval makes large batches.
 */
final class EagerCommit {
    private static final long KEEPING_UP_MILLIS = 250;
    /**
     * Asking at once would commit after every record. All tasks ask on the same beat, so that one commit serves them
     * all.
     */
    private static final Duration BEAT = Duration.ofMillis(10);

    private final ProcessingContext context;
    private @Nullable Cancellable timer;

    EagerCommit(ProcessingContext context) {
        this.context = context;
    }

    void afterContext(Hop.Source source) {
        if (timer == null && context.currentSystemTimeMs() - source.appendedAt() < KEEPING_UP_MILLIS) {
            timer = context.schedule(Instant.EPOCH, BEAT, PunctuationType.WALL_CLOCK_TIME, time -> commit());
        }
    }

    private void commit() {
        context.commit();
        requireNonNull(timer).cancel();
        timer = null;
    }
}
