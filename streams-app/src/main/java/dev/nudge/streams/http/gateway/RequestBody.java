package dev.nudge.streams.http.gateway;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.InputJson;
import dev.nudge.schemas.Limits;
import dev.nudge.streams.http.response.HttpProblem;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import org.apache.kafka.common.errors.SerializationException;

/** A request's JSON as an event. Every mistake is a 4xx that names the field. */
public final class RequestBody {
    private RequestBody() {}

    public static Context context(String campaign, InputStream stream) {
        return read(stream, json -> InputJson.context(campaign, json));
    }

    public static Reward reward(InputStream stream) {
        return read(stream, InputJson::reward);
    }

    private static <T> T read(InputStream stream, Function<byte[], T> parser) {
        try {
            byte[] bytes = stream.readNBytes(Limits.RECORD_BYTES + 1);
            if (bytes.length > Limits.RECORD_BYTES) {
                throw new HttpProblem(413, "the body is larger than " + Limits.RECORD_BYTES + " bytes");
            }
            return parser.apply(bytes);
        } catch (SerializationException e) {
            throw new HttpProblem(400, e.getMessage());
        } catch (IOException e) {
            throw new HttpProblem(400, "the body cannot be read: " + e.getMessage());
        }
    }
}
