package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocketFactory;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** The registry's settings, under the names that Confluent's client gives them. No message shows a secret or an address. */
public final class RegistryConfig extends AbstractConfig {
    static final String URL = "schema.registry.url";
    public static final String PREFIX = "schema.registry.";
    private static final String AUTO_REGISTER = "auto.register.schemas";
    private static final String BASIC_SOURCE = "basic.auth.credentials.source";
    private static final String USER_INFO = "basic.auth.user.info";
    private static final String BEARER_SOURCE = "bearer.auth.credentials.source";
    private static final String TOKEN = "bearer.auth.token";
    private static final String ISSUER = "bearer.auth.issuer.endpoint.url";
    private static final String CLIENT_ID = "bearer.auth.client.id";
    private static final String CLIENT_SECRET = "bearer.auth.client.secret";
    private static final String SCOPE = "bearer.auth.scope";
    private static final String EXPIRY_BUFFER = "bearer.auth.cache.expiry.buffer.seconds";
    private static final String LOGICAL_CLUSTER = "bearer.auth.logical.cluster";
    private static final String IDENTITY_POOL = "bearer.auth.identity.pool.id";

    private static final String OAUTH = "OAUTHBEARER";
    private static final String OAUTH_OF_BROKERS = "SASL_OAUTHBEARER_INHERIT";

    /** The scheme, any user and password, and the host with its port. {@link URI} finds no host that has an underscore. */
    private static final Pattern ADDRESS =
            Pattern.compile("https?://(?:[^/@]*@)?(?:[\\w.-]+|\\[[\\w:.%]+])(?::\\d{0,5})?(?:[/?].*)?");

    private static final ConfigDef DEFINITION = new ConfigDef()
            .define(URL, ConfigDef.Type.LIST, HIGH, "Addresses of the registry, tried in turn.")
            .define(
                    AUTO_REGISTER,
                    ConfigDef.Type.BOOLEAN,
                    true,
                    HIGH,
                    "Whether to register a schema, or only look it up.")
            .define(BASIC_SOURCE, ConfigDef.Type.STRING, null, HIGH, "USER_INFO or URL.")
            .define(USER_INFO, ConfigDef.Type.PASSWORD, null, HIGH, "user:password for basic authentication.")
            .define(BEARER_SOURCE, ConfigDef.Type.STRING, null, HIGH, "Where the bearer token comes from.")
            .define(TOKEN, ConfigDef.Type.PASSWORD, null, HIGH, "The token for bearer authentication.")
            .define(ISSUER, ConfigDef.Type.STRING, null, HIGH, "The token endpoint.")
            .define(CLIENT_ID, ConfigDef.Type.STRING, null, HIGH, "The OAuth client's id.")
            .define(CLIENT_SECRET, ConfigDef.Type.PASSWORD, null, HIGH, "The OAuth client's secret.")
            .define(SCOPE, ConfigDef.Type.STRING, null, HIGH, "The scope to ask for.")
            .define(
                    EXPIRY_BUFFER,
                    ConfigDef.Type.INT,
                    300,
                    ConfigDef.Range.atLeast(0),
                    HIGH,
                    "How early to renew a token.")
            .define(LOGICAL_CLUSTER, ConfigDef.Type.STRING, null, HIGH, "Confluent Cloud's id of the registry.")
            .define(IDENTITY_POOL, ConfigDef.Type.STRING, null, HIGH, "Confluent Cloud's identity pool.")
            .define(
                    "bearer.auth.scope.claim.name",
                    ConfigDef.Type.STRING,
                    null,
                    HIGH,
                    "Not used: the registry checks the claims.")
            .define(
                    "bearer.auth.sub.claim.name",
                    ConfigDef.Type.STRING,
                    null,
                    HIGH,
                    "Not used: the registry checks the claims.");

    /** The options of the brokers' login module, if the registry shares their OAuth client. */
    private final Map<String, ?> brokerLogin;

    public RegistryConfig(Map<String, ?> settings) {
        super(DEFINITION, withoutPrefixes(settings), false);
        requireSource(BASIC_SOURCE, List.of("URL", "USER_INFO"));
        requireSource(BEARER_SOURCE, List.of("STATIC_TOKEN", OAUTH, OAUTH_OF_BROKERS));
        brokerLogin = OAUTH_OF_BROKERS.equals(getString(BEARER_SOURCE)) ? loginOptions() : Map.of();
    }

    /** As in Confluent's client, the settings for signing in may also start with {@link #PREFIX}. */
    public static Set<String> names() {
        return DEFINITION.names().stream()
                .flatMap(name -> name.contains(".auth.") ? Stream.of(name, PREFIX + name) : Stream.of(name))
                .collect(Collectors.toSet());
    }

    boolean autoRegister() {
        return getBoolean(AUTO_REGISTER);
    }

    List<URI> urls() {
        if (getList(URL).isEmpty()) {
            throw new ConfigException(URL + " is empty");
        }
        return getList(URL).stream()
                .map(text -> url(URL, text.replaceAll("/+$", "")))
                .toList();
    }

    /** The headers that every request to one of the addresses carries. An OAuth token takes the place of its Authorization. */
    Map<String, String> headers(URI url) {
        Map<String, String> headers = new HashMap<>();
        String authority = url.getAuthority();
        String token = first(own(TOKEN));
        String userInfo = first(own(USER_INFO), authority.substring(0, Math.max(0, authority.lastIndexOf('@'))));
        if (token != null) {
            headers.put("Authorization", "Bearer " + headerValue(TOKEN, token));
        } else if (userInfo != null) {
            headers.put("Authorization", basic(userInfo));
        }
        String cluster = first(own(LOGICAL_CLUSTER));
        if (cluster != null) {
            headers.put("target-sr-cluster", headerValue(LOGICAL_CLUSTER, cluster));
        }
        String pool = first(own(IDENTITY_POOL), brokerLogin.get("extension_identityPoolId"));
        if (pool != null) {
            headers.put("Confluent-Identity-Pool-Id", headerValue(IDENTITY_POOL, pool));
        }
        return headers;
    }

    /** Null unless tokens come from an OAuth server. The registry's own settings win over those of the brokers. */
    OAuthTokens.@Nullable Client oauthClient() {
        String source = getString(BEARER_SOURCE);
        if (!OAUTH.equals(source) && !OAUTH_OF_BROKERS.equals(source)) {
            if (first(own(CLIENT_SECRET)) != null && first(own(TOKEN), own(USER_INFO)) == null) {
                throw new ConfigException(CLIENT_SECRET + " is used only with " + BEARER_SOURCE + ": " + OAUTH);
            }
            return null;
        }
        Map<String, Object> brokers =
                OAUTH_OF_BROKERS.equals(source) ? originalsWithPrefix("sasl.oauthbearer.") : Map.of();
        return new OAuthTokens.Client(
                url(ISSUER, required(ISSUER, brokers.get("token.endpoint.url"))),
                required(CLIENT_ID, first(brokers.get("client.credentials.client.id"), brokerLogin.get("clientId"))),
                new Password(required(
                        CLIENT_SECRET,
                        first(brokers.get("client.credentials.client.secret"), brokerLogin.get("clientSecret")))),
                first(own(SCOPE), brokers.get("scope"), brokerLogin.get("scope")),
                getInt(EXPIRY_BUFFER));
    }

    /** Kafka's own factory reads the stores, so every kind that works for the broker works here. Null for the JDK's default. */
    @Nullable
    SSLSocketFactory sslSockets() {
        Map<String, Object> ssl = originalsWithPrefix(PREFIX);
        if (ssl.keySet().stream().noneMatch(name -> name.startsWith("ssl."))) {
            return null;
        }
        try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
            factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
            return factory.sslContext().getSocketFactory();
        }
    }

    /** An address without its user and password. */
    static String shown(URI url) {
        return url.toString().replaceFirst("//[^/]*@", "//");
    }

    static String basic(String userInfo) {
        return "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8));
    }

    static boolean fitsAHeader(String value) {
        return value.matches("[!-~]+");
    }

    private static String headerValue(String name, String value) {
        if (!fitsAHeader(value)) {
            throw new ConfigException(name + " holds a space, a line break or a character outside ASCII");
        }
        return value;
    }

    private @Nullable Object own(String name) {
        return values().get(name);
    }

    private String required(String name, @Nullable Object inherited) {
        String value = first(own(name), inherited);
        if (value == null) {
            throw new ConfigException(
                    name + " is missing, and " + BEARER_SOURCE + ": " + getString(BEARER_SOURCE) + " needs it");
        }
        return value.strip();
    }

    /** The first of the values that is given and not empty. */
    private static @Nullable String first(@Nullable Object... values) {
        return Arrays.stream(values)
                .filter(Objects::nonNull)
                .map(value -> value instanceof Password secret ? secret.value() : String.valueOf(value))
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse(null);
    }

    private Map<String, ?> loginOptions() {
        String login = first(originals().get(SaslConfigs.SASL_JAAS_CONFIG));
        try {
            return login == null
                    ? Map.of()
                    : JaasContext.loadClientContext(Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(login)))
                            .configurationEntries()
                            .get(0)
                            .getOptions();
        } catch (IllegalArgumentException | KafkaException quotesTheSecret) {
            throw new ConfigException(SaslConfigs.SASL_JAAS_CONFIG + " is malformed; docs/security.md shows one");
        }
    }

    private void requireSource(String name, List<String> supported) {
        String source = getString(name);
        if (source != null && !supported.contains(source)) {
            throw new ConfigException(name + " is " + source + ", which needs Confluent's own serializers; "
                    + "the built-in client takes " + String.join(" or ", supported));
        }
    }

    private static Map<String, Object> withoutPrefixes(Map<String, ?> settings) {
        Map<String, Object> plain = new HashMap<>(settings);
        for (String name : DEFINITION.names()) {
            if (name.contains(".auth.") && settings.containsKey(PREFIX + name)) {
                plain.putIfAbsent(name, settings.get(PREFIX + name));
            }
        }
        return plain;
    }

    private static URI url(String name, String text) {
        try {
            URI url = new URI(text);
            if (ADDRESS.matcher(text).matches()) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw new ConfigException(name + " is not an address: " + e.getReason());
        }
        throw new ConfigException(name + " must look like http://host:8081 or https://host:8081");
    }
}
