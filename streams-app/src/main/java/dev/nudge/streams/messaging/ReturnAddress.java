package dev.nudge.streams.messaging;

import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/** The header with which an instance asks for the answer to a context in one partition of the replies topic. */
public final class ReturnAddress {
    public static final String HEADER = "nudge.reply.to";

    private ReturnAddress() {}

    public static void write(Headers headers, int partition) {
        headers.add(
                HEADER,
                ByteBuffer.allocate(Short.BYTES).putShort((short) partition).array());
    }

    /** {@link HopMessage.Source#NOBODY} if there is none. Any client could have written it, so it may name no real partition. */
    public static int read(Headers headers) {
        Header header = headers.lastHeader(HEADER);
        return header == null || header.value() == null || header.value().length != Short.BYTES
                ? HopMessage.Source.NOBODY
                : Short.toUnsignedInt(ByteBuffer.wrap(header.value()).getShort());
    }
}
