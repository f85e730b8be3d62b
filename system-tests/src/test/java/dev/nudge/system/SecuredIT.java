package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.sandbox.Broker;
import dev.nudge.sandbox.RegistryApi;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourcePatternFilter;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every command against SASL_SSL, the ACLs of docs/security.md, and a registry with TLS and authentication. */
class SecuredIT {
    private static final String PASSWORD = "store-secret";
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\"";
    private static final Map<String, String> AS_OPERATOR = Map.of(
            "sasl.jaas.config", LOGIN.formatted("admin", "admin-secret") + ";", "bearer.auth.token", "registry-token");
    private static final Set<String> AUTHORIZED = Set.of(
            "Bearer registry-token",
            "Basic " + Base64.getEncoder().encodeToString("nudge:registry-secret".getBytes(UTF_8)));

    @TempDir
    Path folder;

    @Test
    void worksWithTopicsAndSchemasMadeInAdvance() throws Exception {
        Path keys = folder.resolve("keys.p12");
        Child.run(
                        folder,
                        Map.of(),
                        Path.of(System.getProperty("java.home"), "bin", "keytool"),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=localhost",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keys,
                        "-storepass",
                        PASSWORD)
                .succeeded();
        RegistryApi schemas = new RegistryApi(folder.resolve("schemas.json"));
        HttpsServer registry = registry(keys, schemas);
        try (Broker broker = broker(keys)) {
            Map<String, String> common = new HashMap<>(Map.of(
                    "bootstrap.servers",
                    broker.bootstrapServers(),
                    "security.protocol",
                    "SASL_SSL",
                    "sasl.mechanism",
                    "PLAIN",
                    "ssl.truststore.location",
                    keys.toString(),
                    "ssl.truststore.password",
                    PASSWORD,
                    "schema.registry.url",
                    "https://127.0.0.1:" + registry.getAddress().getPort(),
                    "schema.registry.ssl.truststore.location",
                    keys.toString(),
                    "schema.registry.ssl.truststore.password",
                    PASSWORD));
            Map<String, String> service = with(
                    common,
                    Map.of(
                            "sasl.jaas.config", LOGIN.formatted("nudge", "nudge-secret") + ";",
                            "basic.auth.credentials.source", "USER_INFO",
                            "basic.auth.user.info", "nudge:registry-secret",
                            "auto.register.schemas", "false"));
            try (Shop shop = new Shop(folder, service, "", Shop.PAYING)) {
                assertThatThrownBy(shop::start).hasMessageContainingAll("auto.register.schemas", "Context.avsc");
                Deployment operator = new Deployment(shop.name, with(common, AS_OPERATOR));
                Topic.ALL.forEach(operator.serdes()::register);
                assertThatThrownBy(shop::start).hasMessageContaining("ACLs");
                List<AclBinding> acls = prepare(operator, row -> true);
                for (String neighbour : List.of("-eu", ".eu", "-0", "-txn")) {
                    for (String resource : List.of(
                            "", ".contexts", ".hop", "-ledger-changelog", "-txn:1", "-" + UUID.randomUUID() + "-1")) {
                        ResourcePatternFilter ofNeighbour = new ResourcePatternFilter(
                                ResourceType.ANY, shop.name + neighbour + resource, PatternType.MATCH);
                        assertThat(acls)
                                .as("ACLs on another deployment")
                                .noneMatch(acl -> ofNeighbour.matches(acl.pattern()));
                    }
                }

                Api api = new Api(shop.start().url());
                shop.nudge("simulate", "--rounds", 200).succeeded();
                api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 200);
                api.decide("c", "{\"eventId\": \"e\", \"features\": {\"x\": 0}}");
                assertThat(api.get("/internal/campaigns/c/compensations")).isNotEmpty();
                assertThat(api.get("/internal/status").get("problem").isNull()).isTrue();
                assertThat(shop.nudge("tail").succeeded().out()).contains("PAYABLE");
                shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
                assertThat(shop.nudge("learn", "--from-outcomes", "--json")
                                .succeeded()
                                .json()
                                .get("rows")
                                .asLong())
                        .isEqualTo(200);
                shop.nudge("replay").succeeded();
                LongAdder replies = new LongAdder();
                shop.read(shop.deployment().replies(), reply -> replies.increment());
                assertThat(replies.sum()).isOne();
                assertThat(shop.cleanAudit().get("decisions").asLong()).isEqualTo(201);
            }
            try (Shop shop = new Shop(folder, service, "", Shop.PAYING)) {
                Deployment operator = new Deployment(shop.name, with(common, AS_OPERATOR));
                Topic.ALL.forEach(operator.serdes()::register);
                prepare(operator, row -> !row.contains(".replies"));
                Api api = new Api(shop.start().url());
                api.decide("c", "{\"eventId\": \"e\", \"features\": {\"x\": 0}}");
                assertThat(api.call(
                                        "/v1/campaigns/c/decisions",
                                        "{\"eventId\": \"f\", \"features\": {\"x\": 0}, \"armMin\": {\"a\": 2}}")
                                .statusCode())
                        .as("a refusal with no replies topic")
                        .isEqualTo(400);
            }
            assertRefused(
                    with(service, Map.of("sasl.jaas.config", LOGIN.formatted("nudge", "wrong-secret") + ";")),
                    "cannot sign in to Kafka");
            assertRefused(with(service, Map.of("basic.auth.user.info", "nudge:wrong-secret")), "HTTP 401");
        } finally {
            registry.stop(0);
        }
    }

    private void assertRefused(Map<String, String> kafka, String cause) {
        try (Shop shop = new Shop(folder, kafka, "", Shop.PAYING)) {
            Ran ran = shop.nudge("run", "--http-port", 0);
            assertThat(ran.status()).isEqualTo(1);
            assertThat(ran.err()).contains(cause).doesNotContain("secret");
        }
    }

    /** Does what the two tables of docs/security.md tell an operator to do. */
    private static List<AclBinding> prepare(Deployment operator, Predicate<String> followed) throws IOException {
        List<NewTopic> topics = new ArrayList<>();
        List<AclBinding> acls = new ArrayList<>();
        for (String line : Files.readAllLines(Child.ROOT.resolve("docs/security.md")).stream()
                .filter(followed)
                .toList()) {
            List<String> cells = Pattern.compile("\\s*\\|\\s*")
                    .splitAsStream(line.replace("`", "").replace("<name>", operator.name()))
                    .toList();
            if (cells.size() == 4 && cells.get(1).startsWith(operator.name())) {
                Map<String, String> settings = Pattern.compile("([\\w.]+)=([\\w-]+(?:,\\w+)?)")
                        .matcher(cells.get(3))
                        .results()
                        .collect(Collectors.toMap(setting -> setting.group(1), setting -> setting.group(2)));
                topics.add(new NewTopic(cells.get(1), cells.get(2).equals("1") ? 1 : 3, (short) 1).configs(settings));
            } else if (cells.size() == 4 && cells.get(2).startsWith(operator.name())) {
                for (String name : cells.get(2).split(", ", -1)) {
                    ResourcePattern resource = new ResourcePattern(
                            ResourceType.fromString(cells.get(1).replace(" ", "_")),
                            name.replace("*", ""),
                            name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL);
                    for (String operation : cells.get(3).split(", ", -1)) {
                        AclOperation allowed =
                                AclOperation.fromString(operation.replace("DescribeConfigs", "DESCRIBE_CONFIGS"));
                        acls.add(new AclBinding(
                                resource, new AccessControlEntry("User:nudge", "*", allowed, AclPermissionType.ALLOW)));
                    }
                }
            }
        }
        try (Admin admin = operator.admin()) {
            Cluster.await(admin.createAcls(acls).all());
            Cluster.await(admin.createTopics(topics).all());
            await().atMost(Child.PATIENCE)
                    .until(() -> Cluster.await(admin.listTopics().names())
                            .containsAll(topics.stream().map(NewTopic::name).toList()));
        }
        return acls;
    }

    private Broker broker(Path keys) {
        return new Broker(
                folder.resolve("kafka"),
                0,
                Map.of(
                        "listener.security.protocol.map",
                        "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
                        "sasl.enabled.mechanisms",
                        "PLAIN",
                        "sasl.mechanism.inter.broker.protocol",
                        "PLAIN",
                        "listener.name.client.plain.sasl.jaas.config",
                        LOGIN.formatted("admin", "admin-secret")
                                + " user_admin=\"admin-secret\" user_nudge=\"nudge-secret\";",
                        "ssl.keystore.location",
                        keys.toString(),
                        "ssl.keystore.password",
                        PASSWORD,
                        "ssl.truststore.location",
                        keys.toString(),
                        "ssl.truststore.password",
                        PASSWORD,
                        "authorizer.class.name",
                        "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                        "super.users",
                        "User:admin;User:ANONYMOUS"));
    }

    private static HttpsServer registry(Path keys, RegistryApi schemas) throws Exception {
        KeyManagerFactory keyManagers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keyManagers.init(KeyStore.getInstance(keys.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keyManagers.getKeyManagers(), null, null);
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.createContext("/", exchange -> {
            if (AUTHORIZED.contains(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")))) {
                schemas.handle(exchange);
            } else {
                exchange.getRequestBody().readAllBytes();
                exchange.sendResponseHeaders(401, -1);
                exchange.close();
            }
        });
        server.start();
        return server;
    }

    private static Map<String, String> with(Map<String, String> settings, Map<String, String> more) {
        return new Deployment("", settings).with(more).kafka();
    }
}
