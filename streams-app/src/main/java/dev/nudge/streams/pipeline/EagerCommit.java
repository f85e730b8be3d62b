package dev.nudge.streams.pipeline;

import dev.nudge.streams.state.Hop;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/**
 * A recommendation waits for two commits, one on each side of the hop. While the pipeline keeps up, a context asks for
 * its commit at once. Behind a backlog nobody gains from that, and the commit interval makes large batches.
 */
final class EagerCommit {
    private static final long KEEPING_UP_MILLIS = 250;

    private final ProcessingContext context;

    EagerCommit(ProcessingContext context) {
        this.context = context;
    }

    void afterContext(Hop.Source source) {
        if (context.currentSystemTimeMs() - source.appendedAt() < KEEPING_UP_MILLIS) {
            context.commit();
        }
    }
}
