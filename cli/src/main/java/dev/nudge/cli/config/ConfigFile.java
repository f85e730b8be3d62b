package dev.nudge.cli.config;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.streams.config.CampaignTexts;
import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.config.StreamsSettings;
import dev.nudge.tables.TextFile;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.nodes.Node;

/** The top level of the configuration file. */
public final class ConfigFile {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w.-]{0,99}");

    private ConfigFile() {}

    /** @throws UsageException naming the line and the remedy */
    public static ServiceConfig read(Path file) {
        String text;
        try {
            text = TextFile.read(file);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
        return parse(text, file, System.getenv());
    }

    /** @param file names the text in messages, and anchors its relative paths */
    public static ServiceConfig parse(String text, Path file, Map<String, String> environment) {
        Setting root = new Setting(new Setting.Source(file, environment), "", 1, compose(text, file))
                .allow("name", "kafka", "topics", "http", "campaigns");
        if (root.isBlank("name")) {
            throw root.get("name")
                    .error("is empty; give the deployment a name such as shop, or remove the line to use nudge");
        }
        String name = root.get("name").or("nudge", setting -> name(setting.text(), setting));
        Setting topics = root.get("topics").allow("partitions", "replicas");
        List<Campaign> campaigns = new ArrayList<>();
        Map<String, String> texts = new HashMap<>();
        root.get("campaigns").entries().forEach((key, campaign) -> {
            campaigns.add(CampaignSection.read(name(key, campaign), campaign));
            texts.put(key, campaign.json().toString());
        });
        if (campaigns.isEmpty()) {
            throw root.get("campaigns").error("needs at least one campaign; examples/delivery.yaml shows one");
        }
        ServiceConfig config = new ServiceConfig(
                KafkaSection.read(name, root.get("kafka"), file),
                topics.get("partitions")
                        .or(ServiceConfig.DEFAULT_PARTITIONS, n -> (int) n.whole(1, ServiceConfig.MAX_PARTITIONS)),
                topics.get("replicas").or(-1, n -> (int) n.whole(1, Short.MAX_VALUE)),
                http(root.get("http").allow("host", "port", "token", "tokens", "advertised")),
                campaigns,
                new CampaignTexts(texts, (key, json) -> campaign(key, json, file)));
        return root.get("kafka").checked(() -> {
            StreamsSettings.check(config);
            return config;
        });
    }

    /** A catalogue's path is relative to this instance's own file. */
    private static Campaign campaign(String name, String json, Path file) {
        try {
            return CampaignSection.read(
                    name, Setting.ofJson(file, "campaigns." + name, new ObjectMapper().readTree(json)));
        } catch (JacksonException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Names go into topics, URLs and metric labels. */
    private static String name(String name, Setting where) {
        if (!NAME.matcher(name).matches()) {
            throw where.error(
                    "a name takes up to 100 ASCII letters, digits, '.', '_' and '-', and starts with a letter or digit");
        }
        return name;
    }

    private static HttpConfig http(Setting http) {
        Setting tokens = http.get("tokens").allow("client", "viewer");
        return http.checked(() -> new HttpConfig(
                http.get("host").or(HttpConfig.DEFAULT.host(), Setting::text),
                http.get("port").or(HttpConfig.DEFAULT.port(), port -> (int) port.whole(0, 65_535)),
                http.get("token").or("", Setting::text),
                http.get("advertised").or("", Setting::text).replaceFirst("^http://(.*?)/?$", "$1"),
                tokens.get("client").or("", Setting::text),
                tokens.get("viewer").or("", Setting::text)));
    }

    /** The parser's own message quotes the line, which may hold a secret, so only its reason is passed on. */
    private static @Nullable Node compose(String text, Path file) {
        LoaderOptions options = new LoaderOptions();
        options.setMergeOnCompose(true);
        try {
            refuseLoops(new Yaml(options).parse(new StringReader(text)), file);
            return new Yaml(options).compose(new StringReader(text));
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1;
            String hint = String.valueOf(e.getProblem()).endsWith("but got {")
                    ? "; inside braces, put a value with ${...} in quotes"
                    : "";
            throw new UsageException(file + ":" + line + ": not valid YAML: " + e.getProblem() + hint);
        } catch (YAMLException | IllegalArgumentException | ClassCastException | StackOverflowError e) {
            throw new UsageException(
                    file + ": not valid YAML: " + Objects.requireNonNullElse(e.getMessage(), "it refers to itself"));
        }
    }

    /** SnakeYAML never finishes merging a section into itself. */
    private static void refuseLoops(Iterable<Event> events, Path file) {
        Deque<String> openAnchors = new ArrayDeque<>();
        for (Event event : events) {
            if (event instanceof CollectionStartEvent start) {
                openAnchors.push(Objects.requireNonNullElse(start.getAnchor(), ""));
            } else if (event instanceof CollectionEndEvent) {
                openAnchors.pop();
            } else if (event instanceof AliasEvent alias && openAnchors.contains(alias.getAnchor())) {
                throw new UsageException(file + ":" + (alias.getStartMark().getLine() + 1) + ": *" + alias.getAnchor()
                        + " is inside the section that it names; move it out");
            }
        }
    }
}
