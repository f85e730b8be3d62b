package dev.nudge.cli.output;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** One line for each entry of the log, as text or as JSON. In neither can users' text forge a line. */
public final class LogLayout extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneId.systemDefault());

    @Override
    public String doLayout(ILoggingEvent entry) {
        String failure =
                entry.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(entry.getThrowableProxy());
        String message = String.valueOf(entry.getFormattedMessage());
        if (LogSetup.isJson()) {
            ObjectNode json = JsonNodeFactory.instance
                    .objectNode()
                    .put(
                            "time",
                            entry.getInstant().truncatedTo(ChronoUnit.MILLIS).toString())
                    .put("level", entry.getLevel().toString())
                    .put("logger", entry.getLoggerName())
                    .put("thread", entry.getThreadName())
                    .put("message", message);
            return (failure.isEmpty() ? json : json.put("exception", failure)) + "\n";
        }
        String logger = entry.getLoggerName().substring(entry.getLoggerName().lastIndexOf('.') + 1);
        return String.format(
                "%s %-5s %s: %s%n%s",
                TIME.format(entry.getInstant()),
                entry.getLevel(),
                logger,
                message.replaceAll("\\p{Cc}", " "),
                failure.indent(failure.isEmpty() ? 0 : 2));
    }
}
