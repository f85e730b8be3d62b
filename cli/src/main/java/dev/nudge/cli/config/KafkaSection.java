package dev.nudge.cli.config;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.streams.config.StreamsSettings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.StreamsConfig;

/** The {@code kafka} section: settings of Kafka Streams, of its clients and of the registry, under their usual names. */
final class KafkaSection {
    private static final Map<String, ConfigDef.ConfigKey> DEFINED = new HashMap<>();
    private static final Pattern CLIENT_PREFIX =
            Pattern.compile("^(admin|producer|(main\\.|restore\\.|global\\.)?consumer)\\.");
    /** These families have no fixed list of names. */
    private static final Pattern FREE_FORM =
            Pattern.compile("(topic|client\\.tag|config\\.providers)\\..+|config\\.providers");
    /** Nudge decides these. The value says where to look instead. */
    private static final Map<String, String> RESERVED = Map.of(
            "application.id",
            "set name at the top of the file",
            "group.id",
            "set name at the top of the file",
            "application.server",
            "set http.advertised",
            "transactional.id",
            "remove it",
            "enable.auto.commit",
            "remove it",
            "processing.exception.handler",
            "remove it",
            "production.exception.handler",
            "remove it",
            "default.production.exception.handler",
            "remove it");

    static {
        Stream.of(
                        AdminClientConfig.configDef(),
                        ProducerConfig.configDef(),
                        ConsumerConfig.configDef(),
                        StreamsConfig.configDef())
                .forEach(definition -> DEFINED.putAll(definition.configKeys()));
    }

    private KafkaSection() {}

    static Deployment read(String name, Setting section, Path file) {
        Map<String, String> settings = new HashMap<>(Map.of(
                "bootstrap.servers", "localhost:9092",
                "schema.registry.url", "http://localhost:8081",
                "state.dir", file.toAbsolutePath().resolveSibling("state").toString()));
        Map<String, Setting> entries = section.entries();
        // Another serializer has settings of its own, which only it can judge.
        settings.putAll(EventSerdes.defaultSerdes());
        boolean otherSerdes = !section.get("value.serializer")
                .or(settings.getOrDefault("value.serializer", ""), Setting::text)
                .isEmpty();
        entries.forEach((key, setting) -> {
            String value = setting.isList() ? String.join(",", setting.texts()) : setting.or("", Setting::text);
            check(CLIENT_PREFIX.matcher(key).replaceFirst(""), value, setting, otherSerdes);
            if (!value.isEmpty()
                    && !value.contains("${")
                    && (key.equals("state.dir") || key.endsWith("store.location"))) {
                settings.put(key, setting.file().toString());
            } else if (!value.isEmpty() || key.endsWith("ssl.endpoint.identification.algorithm")) {
                settings.put(key, value);
            }
        });

        Deployment deployment = new Deployment(name, settings);
        EventSerdes unused = section.checked(() -> deployment.serdes());
        return deployment;
    }

    private static void check(String key, String value, Setting setting, boolean otherSerdes) {
        String required = StreamsSettings.REQUIRED.get(key);
        if (RESERVED.containsKey(key) || (required != null && !required.equals(value))) {
            throw setting.error(
                    required == null
                            ? "Nudge sets this itself; " + RESERVED.get(key)
                            : "the promises need " + required + "; remove it");
        }
        ConfigDef.ConfigKey defined = DEFINED.get(key);
        if (defined != null) {
            if (!value.isEmpty() && !value.contains("${")) {
                validate(defined, value, setting);
            }
        } else if (key.equals(StreamsSettings.ROCKSDB_MEMORY)) {
            long unused = setting.whole(16L << 20, 1L << 40);
        } else if (!otherSerdes
                && !FREE_FORM.matcher(key).matches()
                && !EventSerdes.registrySettings().contains(key)) {
            Set<String> names = new HashSet<>(DEFINED.keySet());
            names.addAll(EventSerdes.registrySettings());
            names.add(StreamsSettings.ROCKSDB_MEMORY);
            throw setting.error("unknown key; " + Spelling.hint(key, names));
        }
    }

    private static void validate(ConfigDef.ConfigKey defined, String value, Setting setting) {
        try {
            Object parsed = ConfigDef.parseType(defined.name, value, defined.type);
            if (defined.validator != null) {
                defined.validator.ensureValid(defined.name, parsed);
            }
            if (defined.name.equals(StreamsConfig.NUM_STREAM_THREADS_CONFIG) && (Integer) parsed < 1) {
                throw setting.error("must be at least 1");
            }
        } catch (ConfigException | LinkageError e) {
            throw setting.error(e.getMessage()
                    + (defined.type == ConfigDef.Type.CLASS
                            ? " Put its jar, and those it needs, in the folder that NUDGE_JARS names."
                            : ""));
        }
        if (defined.name.equals("bootstrap.servers")
                && !Arrays.stream(value.split(",", -1))
                        .allMatch(one -> one.strip().matches("\\S+:\\d{1,5}"))) {
            throw setting.error("must be host:port, or several of them separated by commas");
        }
    }
}
