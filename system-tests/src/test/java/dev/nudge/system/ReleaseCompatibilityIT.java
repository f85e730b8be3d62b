package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A program that was written against the first release keeps working. Each test compares with that release's build. */
class ReleaseCompatibilityIT {
    /** As in docs/architecture.md. A pattern names the supported members of its class. */
    private static final Map<String, String> SUPPORTED = Map.ofEntries(
            Map.entry("schemas.EventSerializer", ".*"),
            Map.entry("schemas.EventDeserializer", ".*"),
            Map.entry("schemas.RegistryUnavailableException", ".*"),
            Map.entry("bandit.Axis", ".*"),
            Map.entry("bandit.Box", ".*"),
            Map.entry("bandit.ContextSpace", ".*"),
            Map.entry("bandit.RewardRules", ".*"),
            Map.entry("bandit.RewardRules$Aggregation", ".*"),
            Map.entry("bandit.Choice", ".*"),
            Map.entry("bandit.Arm", ".*"),
            Map.entry("bandit.UniformPolicy", ".*UniformPolicy|learner"),
            Map.entry("bandit.AdaptivePolicy", ".*AdaptivePolicy|learner"),
            Map.entry("bandit.Policy", "learner"),
            Map.entry("bandit.Learner", "decide|learn|greedy"));

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void theSupportedJavaApi() throws Exception {
        Map<String, String> supported = new HashMap<>(SUPPORTED);
        for (Topic<?> topic : Topic.ALL) {
            Schema released = releasedSchema(topic);
            supported.put("events." + released.getName(), ".*");
            supported.put("events." + released.getName() + "$Builder", ".*");
            released.getFields().stream()
                    .map(field -> withoutNull(field.schema()))
                    .filter(type -> type.getType() == Schema.Type.ENUM)
                    .forEach(type -> supported.put("events." + type.getName(), ".*"));
        }
        List<URL> jars = new ArrayList<>();
        for (String entry : Release.classPath().split(File.pathSeparator, -1)) {
            jars.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader release =
                new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            for (Map.Entry<String, String> type : supported.entrySet()) {
                String name = "dev.nudge." + type.getKey();
                assertThat(members(Class.forName(name), type.getValue()))
                        .as(name)
                        .containsAll(members(release.loadClass(name), type.getValue()));
            }
        }
    }

    private static List<String> members(Class<?> type, String names) {
        return Stream.concat(
                        Stream.of(type.getInterfaces())
                                .filter(each -> Modifier.isPublic(each.getModifiers()))
                                .map(Class::getName),
                        Stream.<Member[]>of(type.getConstructors(), type.getMethods(), type.getFields())
                                .flatMap(Stream::of)
                                .filter(member -> member.getName().matches(names))
                                .map(member ->
                                        member.toString().replaceAll("\\b(final|synchronized|default|abstract) ", "")))
                .toList();
    }

    @Test
    void theEventSchemas() throws IOException {
        for (Topic<?> topic : Topic.ALL) {
            Schema released = releasedSchema(topic);
            Schema now = topic.schema();
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(released, now)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(now, released)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
            // Avro lets a field with a default vanish, and a symbol turn into UNKNOWN. A program would notice both.
            for (Schema.Field field : released.getFields()) {
                assertThat(now.getField(field.name())).as(field.name()).isNotNull();
                if (withoutNull(field.schema()).getType() == Schema.Type.ENUM) {
                    assertThat(withoutNull(now.getField(field.name()).schema()).getEnumSymbols())
                            .startsWith(
                                    withoutNull(field.schema()).getEnumSymbols().toArray(String[]::new));
                }
            }
        }
    }

    private static Schema releasedSchema(Topic<?> topic) throws IOException {
        return new Schema.Parser()
                .parse(Release.source()
                        .resolve("schemas/src/main/avro/" + topic.type().getSimpleName() + ".avsc")
                        .toFile());
    }

    private static Schema withoutNull(Schema schema) {
        return schema.isUnion() ? schema.getTypes().get(1) : schema;
    }

    @Test
    void theCommandsAndTheirFlags() {
        try (Child released = Release.nudge(folder, "generate-completion")) {
            assertThat(flags(Ran.nudge("generate-completion").succeeded().out()))
                    .containsAll(flags(released.awaitExit().succeeded().out()))
                    .contains("run --config");
        }
    }

    private static List<String> flags(String completion) {
        return Pattern.compile(
                        "function _picocli_nudge_(\\w+)\\(\\).*?flag_opts=\"(.*?)\".*?arg_opts=\"(.*?)\"",
                        Pattern.DOTALL)
                .matcher(completion)
                .results()
                .flatMap(command -> Pattern.compile("-[\\w-]+")
                        .matcher(command.group(2) + " " + command.group(3))
                        .results()
                        .map(flag -> command.group(1) + " " + flag.group()))
                .toList();
    }

    @Test
    void theRoutesAndTheMetrics() {
        try (Shop before = new Shop(folder, Shop.PAYING);
                Shop after = new Shop(folder, Shop.PAYING)) {
            int port = Ports.free();
            Child released = Release.spawn(before, port);
            Set<String> now = surface(after, new Api(after.start().url()));
            released.awaitReady();
            assertThat(surface(before, new Api(port)))
                    .contains("decision 200 /offerMicros NUMBER", "nudge_decisions_total campaign=c")
                    .isSubsetOf(now);
        }
    }

    /** Each fact about an instance that a client could rely on, as one line. */
    private static Set<String> surface(Shop shop, Api api) {
        shop.teach(0);
        Set<String> facts = new TreeSet<>();
        String context = "{\"eventId\": \"e\", \"agentId\": \"a\", \"features\": {\"x\": 0}, \"segments\": {}}";
        HttpResponse<String> decision = api.call("/v1/campaigns/c/decisions", context);
        String reward = "{\"decisionId\": " + Ran.parse(decision.body()).get("decisionId")
                + ", \"accepted\": true, \"reward\": 1, \"rewardId\": \"r\"}";
        addShape("decision", decision, facts);
        addShape("reward", api.call("/v1/rewards", reward), facts);
        addShape("bad reward", api.call("/v1/rewards", "{}"), facts);
        api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 2);
        Stream.of("", "/c", "/none", "/c/best?x=0", "/c/model?limit=1")
                .forEach(path -> addShape(path, api.call("/v1/campaigns" + path, null), facts));
        Stream.of("/health/live", "/health/ready").forEach(path -> addShape(path, api.call(path, null), facts));
        addLeaves("", ((ObjectNode) api.get("/openapi.json")).without("info"), (path, value) -> {
            if (!path.matches(".*/(description|summary|examples?)(/.*)?")) {
                facts.add(path + " " + value);
            }
        });
        api.call("/metrics", null)
                .body()
                .lines()
                .filter(line -> line.matches("(# TYPE )?nudge_.*"))
                .forEach(line -> facts.add(
                        line.startsWith("#")
                                ? line
                                : line.replaceAll("}? \\S+$|\"", "").replace('{', ' ')));
        return facts;
    }

    private static void addShape(String name, HttpResponse<String> answer, Set<String> facts) {
        String prefix = name + " " + answer.statusCode() + " ";
        facts.add(prefix);
        addLeaves(prefix, Ran.parse(answer.body()), (path, value) -> facts.add(path + " " + value.getNodeType()));
    }

    private static void addLeaves(String path, JsonNode json, BiConsumer<String, JsonNode> leaf) {
        if (json.isObject()) {
            json.properties().forEach(entry -> addLeaves(path + "/" + entry.getKey(), entry.getValue(), leaf));
        } else if (json.isArray()) {
            json.forEach(item -> addLeaves(path + "/*", item, leaf));
        } else {
            leaf.accept(path, json);
        }
    }
}
