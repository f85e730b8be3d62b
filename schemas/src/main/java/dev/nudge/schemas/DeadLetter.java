package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/** What the headers of a dead letter say about the record that was refused. */
public record DeadLetter(String code, String message, String topic, int partition, long offset, boolean truncated) {
    private static final String CODE = "nudge.error.code";
    private static final String MESSAGE = "nudge.error.message";
    private static final String TOPIC = "nudge.source.topic";
    private static final String PARTITION = "nudge.source.partition";
    private static final String OFFSET = "nudge.source.offset";
    private static final String TRUNCATED = "nudge.truncated";

    /** Why a record cannot be used. Counts are stored by position, so a new code goes last. */
    public enum Code {
        UNREADABLE,
        TOO_LARGE,
        UNKNOWN_CAMPAIGN,
        BAD_CONTEXT,
        STALE_CONTEXT,
        BAD_REWARD,
        UNKNOWN_DECISION
    }

    /** Reads the headers. A missing one gives an empty text, or -1. */
    public static DeadLetter of(Headers headers) {
        return new DeadLetter(
                text(headers, CODE),
                text(headers, MESSAGE),
                text(headers, TOPIC),
                (int) number(headers, PARTITION),
                number(headers, OFFSET),
                headers.lastHeader(TRUNCATED) != null);
    }

    /** Sets the headers, in place of any that a replayed dead letter still carries. */
    public void writeTo(Headers headers) {
        set(headers, CODE, code);
        set(headers, MESSAGE, message);
        set(headers, TOPIC, topic);
        set(headers, PARTITION, String.valueOf(partition));
        set(headers, OFFSET, String.valueOf(offset));
        if (truncated) {
            set(headers, TRUNCATED, "true");
        }
    }

    private static void set(Headers headers, String name, String value) {
        headers.remove(name).add(name, value.getBytes(UTF_8));
    }

    private static String text(Headers headers, String name) {
        Header header = headers.lastHeader(name);
        return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    }

    private static long number(Headers headers, String name) {
        String text = text(headers, name);
        return text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
    }
}
