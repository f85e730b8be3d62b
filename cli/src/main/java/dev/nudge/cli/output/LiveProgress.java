package dev.nudge.cli.output;

import dev.nudge.sim.load.Sample;
import java.io.PrintWriter;
import java.util.function.Consumer;

/** The progress of a simulation. */
public final class LiveProgress implements Consumer<Sample>, AutoCloseable {
    private final Progress progress;
    private Sample previous = Sample.START;

    public LiveProgress(long rounds, PrintWriter err) {
        this.progress = new Progress("rounds", rounds, err);
    }

    @Override
    public void accept(Sample sample) {
        double rate = (sample.recommendations() - previous.recommendations()) / (sample.seconds() - previous.seconds());
        previous = sample;
        progress.show(
                sample.recommendations(),
                Text.number(rate, 0) + "/s, p99 " + Text.number(sample.latency().p99(), 0) + " ms, "
                        + Text.count(sample.rounds() - sample.recommendations()) + " waiting");
    }

    @Override
    public void close() {
        progress.close();
    }
}
