package dev.nudge.cli.output;

import ch.qos.logback.classic.Level;
import dev.nudge.streams.monitoring.RebalanceLog;
import java.util.Locale;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** What {@code NUDGE_LOG_FORMAT} and {@code NUDGE_LOG} ask for. */
public final class LogSetup {
    private static final String FORMAT =
            System.getenv().getOrDefault("NUDGE_LOG_FORMAT", "").strip().toLowerCase(Locale.ROOT);

    private LogSetup() {}

    public static boolean hasKnownFormat() {
        return Set.of("", "text", "json").contains(FORMAT);
    }

    public static boolean isJson() {
        return FORMAT.equals("json");
    }

    /** For a command whose service is only a part of it. */
    public static void leaveOutRebalances() {
        if (System.getenv("NUDGE_LOG") == null
                && LoggerFactory.getLogger(RebalanceLog.class) instanceof ch.qos.logback.classic.Logger logger) {
            logger.setLevel(Level.WARN);
        }
    }
}
