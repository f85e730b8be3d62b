package dev.nudge.cli.output;

import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows long work on standard error: as a bar on a terminal, and elsewhere as a line now and then. */
public final class Progress implements AutoCloseable {
    /** Set by the launchers, since Java cannot tell whether standard error alone is a terminal. */
    private static final String TERMINAL = "nudge.terminal";

    private static final long NANOS_A_LINE = TimeUnit.SECONDS.toNanos(10);

    private final PrintWriter err;
    private final String unit;
    private final long total;
    private final @Nullable ProgressBar bar;
    private long shownAt = System.nanoTime();

    /** @param unit what is counted, in the plural */
    public Progress(String unit, long total, PrintWriter err) {
        this.err = err;
        this.unit = unit;
        this.total = total;
        this.bar = !Boolean.getBoolean(TERMINAL)
                ? null
                : new ProgressBarBuilder()
                        .setTaskName(unit)
                        .setInitialMax(total)
                        .setStyle(ProgressBarStyle.ASCII)
                        .setUpdateIntervalMillis(250)
                        .clearDisplayOnFinish()
                        .build();
    }

    public void show(long done, String status) {
        if (bar != null) {
            bar.stepTo(done).setExtraMessage(status);
        } else if (System.nanoTime() - shownAt >= NANOS_A_LINE) {
            shownAt = System.nanoTime();
            err.println(Text.count(done) + " of " + Text.count(total) + " " + unit + ", " + status);
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
