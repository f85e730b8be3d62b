package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A schema as a record names it. One id can mean different schemas in different contexts of a registry, and the subject
 * tells the registry which is meant.
 *
 * @param subject empty if the topic is not known
 */
public record SchemaKey(String subject, SchemaId id) {
    public static SchemaKey ofValue(@Nullable String topic, SchemaId id) {
        return new SchemaKey(topic == null ? "" : topic + "-value", id);
    }

    String path(String... parameters) {
        List<String> query = new ArrayList<>(List.of(parameters));
        if (!subject.isEmpty() && id instanceof SchemaId.Numbered) {
            query.add("subject=" + URLEncoder.encode(subject, UTF_8));
        }
        return id.path() + (query.isEmpty() ? "" : "?" + String.join("&", query));
    }

    static String subjectPath(String subject) {
        return "/subjects/" + URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }
}
