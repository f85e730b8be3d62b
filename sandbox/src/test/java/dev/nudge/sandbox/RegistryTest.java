package dev.nudge.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String FIRST =
            "{\"type\":\"record\",\"name\":\"A\",\"fields\":[{\"name\":\"x\",\"type\":\"int\"}]}";
    private static final String OPTIONAL_FIELD =
            FIRST.replace("]", ",{\"name\":\"y\",\"type\":\"int\",\"default\":0}]");

    private final HttpClient client = HttpClient.newHttpClient();
    private Path file;
    private Registry registry;

    @BeforeEach
    void start(@TempDir Path folder) {
        file = folder.resolve("schemas.json");
        registry = new Registry(file, 0);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    @Test
    void givesOneSchemaOneIdAndKeepsItOverARestart() throws Exception {
        assertThat(call("/subjects/a-value/versions", FIRST, 200).get("id").asInt())
                .isOne();
        assertThat(call("/subjects/b%2Fc/versions?normalize=False", " " + FIRST, 200)
                        .get("id")
                        .asInt())
                .isOne();
        JsonNode second = call("/subjects/a-value/versions", OPTIONAL_FIELD, 200);
        registry.close();
        registry = new Registry(file, 0);

        assertThat(call("/subjects", null, 200).toString()).isEqualTo("[\"a-value\",\"b/c\"]");
        assertThat(call("/subjects/a-value/versions/latest", null, 200)).isEqualTo(second);
        assertThat(call("/subjects/a-value", FIRST, 200).get("version").asInt()).isOne();
        assertThat(call("/schemas/ids/2", null, 200).get("schema").asText()).isEqualTo(OPTIONAL_FIELD);
        assertThat(call("/schemas/guids/" + second.get("guid").asText(), null, 200)
                        .get("id")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void refusesWithConfluentsCodes() throws Exception {
        call("/subjects/a/versions", FIRST, 200);
        assertThat(code("/subjects/b/versions/1", null, 404)).isEqualTo(40401);
        assertThat(code("/subjects/a/versions/2", null, 404)).isEqualTo(40402);
        assertThat(code("/schemas/ids/9", null, 404)).isEqualTo(40403);
        assertThat(code("/subjects/a", OPTIONAL_FIELD, 404)).isEqualTo(40403);
        assertThat(code("/subjects/a/versions", "{\"type\":\"nothing\"}", 422)).isEqualTo(42201);
        assertThat(code("/subjects/a/versions", OPTIONAL_FIELD.replace(",\"default\":0", ""), 409))
                .isEqualTo(409);
        assertThat(code("/associations/resources/-/a", null, 404)).isEqualTo(404);
    }

    @Test
    void readsTheFirstFormatAndRefusesALaterOne() throws Exception {
        String stored =
                "{\"format\":1,\"versions\":[{\"subject\":\"s\",\"version\":1,\"id\":7,\"guid\":\"g\",\"schema\":\"\\\"int\\\"\"}]}";
        assertThat(new Subjects(Files.writeString(file, stored))
                        .version("s", "1")
                        .id())
                .isEqualTo(7);
        Files.writeString(file, stored.replace("\"format\":1", "\"format\":2"));
        assertThatThrownBy(() -> new Subjects(file)).hasMessageContaining("later release");
    }

    private int code(String path, String schema, int status) throws Exception {
        return call(path, schema, status).get("error_code").asInt();
    }

    private JsonNode call(String path, String schema, int status) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(registry.url() + path));
        if (schema != null) {
            request.POST(HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(Map.of("schema", schema))));
        }
        HttpResponse<String> response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        return JSON.readTree(response.body());
    }
}
