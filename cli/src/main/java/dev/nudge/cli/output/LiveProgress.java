package dev.nudge.cli.output;

import dev.nudge.sim.load.Sample;
import java.io.PrintWriter;
import java.util.function.Consumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows a run on standard error: as a bar on a terminal, and elsewhere as a line now and then. */
public final class LiveProgress implements Consumer<Sample>, AutoCloseable {
    /** Set by the launchers, since Java cannot tell whether standard error alone is a terminal. */
    private static final String TERMINAL = "nudge.terminal";

    private static final int SECONDS_PER_LINE = 10;

    private final PrintWriter err;
    private final long rounds;
    private final @Nullable ProgressBar bar;
    private Sample shown = Sample.START;
    private Sample previous = Sample.START;

    public LiveProgress(long rounds, PrintWriter err) {
        this.err = err;
        this.rounds = rounds;
        this.bar = !Boolean.getBoolean(TERMINAL)
                ? null
                : new ProgressBarBuilder()
                        .setTaskName("rounds")
                        .setInitialMax(rounds)
                        .setStyle(ProgressBarStyle.ASCII)
                        .setUpdateIntervalMillis(250)
                        .clearDisplayOnFinish()
                        .build();
    }

    @Override
    public void accept(Sample sample) {
        double rate = (sample.recommendations() - previous.recommendations()) / (sample.seconds() - previous.seconds());
        String status =
                Text.number(rate, 0) + "/s, p99 " + Text.number(sample.latency().p99(), 0) + " ms";
        previous = sample;
        if (bar != null) {
            bar.stepTo(sample.recommendations()).setExtraMessage(status);
        } else if (sample.seconds() - shown.seconds() >= SECONDS_PER_LINE) {
            shown = sample;
            err.println(Text.count(sample.recommendations()) + " of " + Text.count(rounds) + " rounds, " + status + ", "
                    + Text.count(sample.rounds() - sample.recommendations()) + " waiting");
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
