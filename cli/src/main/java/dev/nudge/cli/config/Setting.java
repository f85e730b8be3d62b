package dev.nudge.cli.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * One value of the file, with its place. Scalars stay the text that was typed until a setting asks for a number, so
 * {@code NO} and {@code 007} are never turned into anything else.
 */
final class Setting {
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d[\\d_]{0,30}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][-+]?\\d{1,3})?");

    /** What every setting of one file shares. */
    record Source(Path file, Map<String, String> environment) {}

    private final Source source;
    private final String path;
    private final int line;
    private final @Nullable Node node;

    Setting(Source source, String path, int line, @Nullable Node node) {
        this.source = source;
        this.path = path;
        this.line = line;
        boolean empty = node instanceof ScalarNode scalar
                && scalar.isPlain()
                && scalar.getValue().isEmpty();
        this.node = empty ? null : node;
    }

    /** A key with nothing after it counts as absent. */
    boolean isPresent() {
        return node != null;
    }

    UsageException error(@Nullable String message) {
        return new UsageException(source.file() + ":" + line + ": " + (path.isEmpty() ? "" : path + ": ") + message);
    }

    /** Reports what a constructor refuses as a mistake in this setting. */
    <T> T checked(Supplier<T> build) {
        try {
            return build.get();
        } catch (IllegalArgumentException | KafkaException e) {
            throw error(e.getMessage());
        }
    }

    Map<String, Setting> entries() {
        Map<String, Setting> entries = new LinkedHashMap<>();
        if (node instanceof MappingNode mapping) {
            for (NodeTuple tuple : mapping.getValue()) {
                int at = tuple.getKeyNode().getStartMark().getLine() + 1;
                if (!(tuple.getKeyNode() instanceof ScalarNode key)) {
                    throw new Setting(source, path, at, null)
                            .error("a key must be plain text; put a value with ${...} in quotes");
                }
                Setting entry = new Setting(source, child(key.getValue()), at, tuple.getValueNode());
                if (entries.put(key.getValue(), entry) != null) {
                    throw entry.error("is given twice; keep one");
                }
            }
        } else if (node != null) {
            throw error("must be a section of the form name: value");
        }
        return entries;
    }

    /** Refuses any other key. */
    Setting allow(String... keys) {
        entries().forEach((key, entry) -> {
            if (!Arrays.asList(keys).contains(key)) {
                throw entry.error("unknown key; " + Spelling.hint(key, List.of(keys)));
            }
        });
        return this;
    }

    Setting get(String key) {
        return entries().getOrDefault(key, new Setting(source, child(key), line, null));
    }

    /** Null if it is absent. */
    <T> @Nullable T optional(Function<Setting, T> read) {
        return isPresent() ? read.apply(this) : null;
    }

    <T> T or(T fallback, Function<Setting, T> read) {
        return isPresent() ? read.apply(this) : fallback;
    }

    boolean isSection() {
        return node instanceof MappingNode;
    }

    /** Whether its key is there with nothing after it. */
    boolean isBlank(String key) {
        return entries().containsKey(key) && !get(key).isPresent();
    }

    boolean isList() {
        return node instanceof SequenceNode;
    }

    /** At least one, and none twice. */
    List<String> texts() {
        if (!(node instanceof SequenceNode sequence) || sequence.getValue().isEmpty()) {
            throw error("must be a list with at least one value, such as [a, b]");
        }
        Set<String> texts = new LinkedHashSet<>();
        for (Node item : sequence.getValue()) {
            Setting value = new Setting(source, path, item.getStartMark().getLine() + 1, item);
            if (!texts.add(value.text())) {
                throw value.error("lists '" + value.text() + "' twice");
            }
        }
        return List.copyOf(texts);
    }

    /** With {@code ${NAME}} and {@code ${NAME:-default}} replaced from the environment. {@code $$} keeps one as it is. */
    String text() {
        if (!(node instanceof ScalarNode scalar)) {
            throw error(node == null ? "is missing" : "must be a single value");
        }
        return VARIABLE.matcher(scalar.getValue()).replaceAll(use -> {
            String value = use.group(1).isEmpty()
                    ? source.environment().get(use.group(2))
                    : use.group().substring(1);
            if (value == null && use.group(3) == null) {
                throw error("the environment variable " + use.group(2) + " is not set; set it, or write ${"
                        + use.group(2) + ":-default}");
            }
            return Matcher.quoteReplacement(
                    value == null || (value.isEmpty() && use.group(3) != null) ? use.group(3) : value);
        });
    }

    BigDecimal decimal() {
        String text = text().strip();
        if (!NUMBER.matcher(text).matches() || !Double.isFinite(Double.parseDouble(text.replace("_", "")))) {
            throw error("'" + text + "' is not a number; write it like 1200 or 2.5");
        }
        return new BigDecimal(text.replace("_", ""));
    }

    double number() {
        return decimal().doubleValue();
    }

    double positive() {
        if (number() <= 0) {
            throw error("must be above zero");
        }
        return number();
    }

    double notNegative() {
        if (number() < 0) {
            throw error("cannot be negative");
        }
        return number();
    }

    double share() {
        if (text().strip().endsWith("%") || number() < 0 || number() > 1) {
            throw error("must be a share from 0 to 1, such as 0.1 for 10%");
        }
        return number();
    }

    boolean flag() {
        return Set.of("true", "yes", "on").contains(oneOf("true", "false", "yes", "no", "on", "off"));
    }

    long whole(long least, long most) {
        double value = number();
        if (value != Math.rint(value) || value < least || value > most) {
            throw error("must be a whole number from " + least + " to " + most);
        }
        return (long) value;
    }

    String oneOf(String... choices) {
        String choice = text().toLowerCase(Locale.ROOT);
        if (!Arrays.asList(choices).contains(choice)) {
            throw error("'" + text() + "' is not allowed; " + Spelling.hint(choice, List.of(choices)));
        }
        return choice;
    }

    /** As it was typed, with the environment filled in and empty keys left out. Reading the JSON gives this value again. */
    JsonNode json() {
        if (node instanceof MappingNode) {
            ObjectNode section = JsonNodeFactory.instance.objectNode();
            entries().forEach((key, entry) -> {
                if (entry.isPresent()) {
                    section.set(key, entry.json());
                }
            });
            return section;
        }
        if (isList()) {
            ArrayNode list = JsonNodeFactory.instance.arrayNode();
            texts().forEach(text -> list.add(escaped(text)));
            return list;
        }
        return JsonNodeFactory.instance.textNode(escaped(text()));
    }

    /** A value that {@link #json} wrote. */
    static Setting ofJson(Path file, String path, JsonNode json) {
        return new Setting(new Source(file, Map.of()), path, 1, node(json));
    }

    private static Node node(JsonNode json) {
        Mark start = new Mark("", 0, 0, 0, new int[0], 0);
        if (json.isObject()) {
            List<NodeTuple> entries = json.propertyStream()
                    .map(entry -> new NodeTuple(
                            node(JsonNodeFactory.instance.textNode(entry.getKey())), node(entry.getValue())))
                    .toList();
            return new MappingNode(Tag.MAP, true, entries, start, start, DumperOptions.FlowStyle.FLOW);
        }
        return json.isArray()
                ? new SequenceNode(
                        Tag.SEQ,
                        true,
                        json.valueStream().map(Setting::node).toList(),
                        start,
                        start,
                        DumperOptions.FlowStyle.FLOW)
                : new ScalarNode(Tag.STR, json.asText(), start, start, DumperOptions.ScalarStyle.DOUBLE_QUOTED);
    }

    private static String escaped(String text) {
        return Pattern.compile("\\$\\{[A-Za-z_]\\w*(?::-[^}]*)?}").matcher(text).replaceAll("\\$$0");
    }

    /** Relative to the configuration file. */
    Path file() {
        return checked(
                () -> source.file().toAbsolutePath().resolveSibling(text()).normalize());
    }

    private String child(String key) {
        return path.isEmpty() ? key : path + "." + key;
    }
}
