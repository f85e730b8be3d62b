package dev.nudge.schemas.internal.avro;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Reads a context or a reward that was written with Nudge's own schema, in one pass. Avro's reader needs {@link AvroBounds} to go first. */
public final class InputReader {
    private InputReader() {}

    /** Whether the writer lays its bytes out as this release's schema does. */
    public static boolean fits(Schema writer, Schema own) {
        return SchemaNormalization.toParsingForm(writer).equals(SchemaNormalization.toParsingForm(own));
    }

    /**
     * @param type Context or Reward
     * @throws SerializationException unless the bytes from {@code start} on are exactly one event
     */
    public static <T> T read(Class<T> type, byte[] bytes, int start) {
        AvroInput in = new AvroInput(bytes, start);
        T event = type.cast(type == Context.class ? context(in) : reward(in));
        in.requireEnd();
        return event;
    }

    private static Context context(AvroInput in) {
        return new Context(
                in.text(),
                in.text(),
                optional(in, AvroInput::text),
                map(in, AvroInput::real),
                map(in, AvroInput::text),
                map(in, AvroInput::real),
                map(in, AvroInput::real),
                texts(in),
                map(in, AvroInput::real),
                optional(in, AvroInput::text));
    }

    private static Reward reward(AvroInput in) {
        return new Reward(in.text(), in.flag(), optional(in, AvroInput::real), optional(in, AvroInput::text));
    }

    private static <T> @Nullable T optional(AvroInput in, Function<AvroInput, T> value) {
        return in.index(2) == 0 ? null : value.apply(in);
    }

    private static <T> Map<String, T> map(AvroInput in, Function<AvroInput, T> value) {
        Map<String, T> map = new HashMap<>(4);
        in.forEachItem(() -> map.put(in.text(), value.apply(in)));
        return map;
    }

    private static List<String> texts(AvroInput in) {
        List<String> texts = new ArrayList<>();
        in.forEachItem(() -> texts.add(in.text()));
        return texts;
    }
}
