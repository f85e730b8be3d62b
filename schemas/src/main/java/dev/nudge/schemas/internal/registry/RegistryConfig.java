package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;

import java.net.URI;
import java.net.URISyntaxException;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** The registry's settings, under the names that Confluent's client gives them. */
public final class RegistryConfig extends AbstractConfig {
    static final String URL = "schema.registry.url";
    public static final String PREFIX = "schema.registry.";

    private static final String AUTO_REGISTER = "auto.register.schemas";
    private static final String BASIC_SOURCE = "basic.auth.credentials.source";
    private static final String USER_INFO = "basic.auth.user.info";
    private static final String BEARER_SOURCE = "bearer.auth.credentials.source";
    private static final String TOKEN = "bearer.auth.token";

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
            .define(BEARER_SOURCE, ConfigDef.Type.STRING, null, HIGH, "STATIC_TOKEN.")
            .define(TOKEN, ConfigDef.Type.PASSWORD, null, HIGH, "The token for bearer authentication.");

    public RegistryConfig(Map<String, ?> settings) {
        super(DEFINITION, settings, false);
        requireSource(BASIC_SOURCE, Set.of("USER_INFO", "URL"));
        requireSource(BEARER_SOURCE, Set.of("STATIC_TOKEN"));
    }

    public static Set<String> names() {
        return DEFINITION.names();
    }

    boolean autoRegister() {
        return getBoolean(AUTO_REGISTER);
    }

    List<URI> urls() {
        if (getList(URL).isEmpty()) {
            throw new ConfigException(URL + " is empty");
        }
        return getList(URL).stream().map(RegistryConfig::url).toList();
    }

    /** The value of the Authorization header for one of the addresses. */
    @Nullable
    String authorization(URI url) {
        Password token = getPassword(TOKEN);
        if (token != null && !token.value().isEmpty()) {
            if (!token.value().matches("[!-~]+")) {
                throw new ConfigException(TOKEN + " holds a space, a line break or a character outside ASCII");
            }
            return "Bearer " + token.value();
        }
        Password configured = getPassword(USER_INFO);
        String userInfo = configured == null || configured.value().isEmpty() ? url.getUserInfo() : configured.value();
        return userInfo == null ? null : "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8));
    }

    /** Kafka's own factory reads the stores, so every kind that works for the broker works here. */
    SSLContext sslContext() {
        Map<String, Object> ssl = originalsWithPrefix(PREFIX);
        try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
            if (ssl.keySet().stream().noneMatch(name -> name.startsWith("ssl."))) {
                return SSLContext.getDefault();
            }
            factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
            return factory.sslContext();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private void requireSource(String name, Set<String> supported) {
        String source = getString(name);
        if (source != null && !supported.contains(source)) {
            throw new ConfigException(name + " is " + source + ", which needs Confluent's own serializers; "
                    + "the built-in client takes "
                    + String.join(" or ", supported.stream().sorted().toList()));
        }
    }

    /** The messages leave the address out, since it may hold a password. */
    private static URI url(String text) {
        try {
            URI url = new URI(text.replaceAll("/+$", ""));
            if (url.getHost() != null && ("http".equals(url.getScheme()) || "https".equals(url.getScheme()))) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw new ConfigException(URL + " is not an address: " + e.getReason());
        }
        throw new ConfigException(URL + " must look like http://host:8081 or https://host:8081");
    }
}
