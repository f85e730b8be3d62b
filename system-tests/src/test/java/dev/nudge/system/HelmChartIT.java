package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.sandbox.Ports;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** The chart, as Helm renders it and as a real API server takes it. No pod is ever run. */
class HelmChartIT {
    private static final Path CHART = Child.ROOT.resolve("helm/nudge");
    private static final String EVERYTHING =
            "prometheus.serviceMonitor=true,prometheus.rules=true,autoscaling.enabled=true";

    @TempDir
    Path folder;

    @Test
    void itLintsAndNudgeAcceptsTheFileThatItRenders() throws IOException {
        helm("lint", "--strict", CHART, "--set", EVERYTHING);
        Path file = Files.writeString(
                folder.resolve("nudge.yaml"),
                rendered().get("ConfigMap").at("/data/nudge.yaml").asText());
        assertThat(Ran.nudge("check", "--offline", "--config", file).succeeded().out())
                .contains("example");

        Map<String, String> ofPod = Map.of(
                "NUDGE_HOST",
                "0.0.0.0",
                "NUDGE_TOKEN",
                "t",
                "NUDGE_ADVERTISED",
                "shop-nudge-0.shop-nudge-peers.default.svc");
        assertThat(rendered()
                        .get("StatefulSet")
                        .at("/spec/template/spec/containers/0/env")
                        .findValuesAsText("name"))
                .containsAll(ofPod.keySet());
        assertThat(ConfigFile.parse(Files.readString(file), file, ofPod).http().advertisedAddress())
                .isEqualTo(ofPod.get("NUDGE_ADVERTISED") + ":8080");
    }

    @Test
    void aConfigurationFileIsRenderedAsItWasTyped() throws IOException {
        Path own = Files.writeString(folder.resolve("own.yaml"), """
                campaigns:
                  c:
                    features: {y: {min: 0, max: 1}, x: {min: 0, max: 1}}
                    segments: {country: [NO, 007]}
                    items: [a, b]
                """);
        String text = rendered("--set-file", "config=" + own)
                .get("ConfigMap")
                .at("/data/nudge.yaml")
                .asText();
        ServiceConfig config = ConfigFile.parse(text, own, Map.of("NUDGE_TOKEN", "t"));
        assertThat(config.http().token()).isEqualTo("t");
        assertThat(config.campaigns().get(0).featureNames()).containsExactly("y", "x");
        assertThat(config.campaigns().get(0).contexts().segments().get("country"))
                .containsExactly("NO", "007");
    }

    @Test
    void theOptionalObjectsHoldTheAlertsAndScaleTheStatefulSet() {
        Map<String, JsonNode> objects = rendered("--set", EVERYTHING);
        assertThat(objects.get("PrometheusRule").findValuesAsText("alert"))
                .contains("NudgeInstanceDown", "NudgeLosesMoney");
        assertThat(objects.get("ScaledObject").at("/spec/scaleTargetRef/name"))
                .isEqualTo(objects.get("StatefulSet").at("/metadata/name"));
        assertThat(objects.get("StatefulSet").at("/spec/replicas").isMissingNode())
                .isTrue();
        assertThat(objects.get("ServiceMonitor").at("/spec/endpoints/0/authorization/credentials/name"))
                .isEqualTo(objects.get("Secret").at("/metadata/name"));
    }

    @Test
    void anApiServerTakesItAndAnUpgradeKeepsTheTokens() throws Exception {
        assumeTrue(
                Stream.of("etcd", "kube-apiserver")
                        .allMatch(name -> Child.find(name).isPresent()),
                "etcd and kube-apiserver are not on the PATH");
        String store = "http://127.0.0.1:" + Ports.free();
        int port = Ports.free();
        KeyPairGenerator keys = KeyPairGenerator.getInstance("RSA");
        Files.writeString(
                folder.resolve("key.pem"),
                "-----BEGIN PRIVATE KEY-----\n"
                        + Base64.getMimeEncoder()
                                .encodeToString(
                                        keys.generateKeyPair().getPrivate().getEncoded())
                        + "\n-----END PRIVATE KEY-----\n");
        Files.writeString(folder.resolve("tokens.csv"), "secret,admin,1,system:masters\n");
        try (Child etcd = new Child(
                        folder,
                        Map.of(),
                        List.of(
                                "etcd",
                                "--listen-client-urls=" + store,
                                "--advertise-client-urls=" + store,
                                "--listen-peer-urls=http://127.0.0.1:" + Ports.free()));
                Child server = new Child(
                        folder,
                        Map.of(),
                        List.of(
                                "kube-apiserver",
                                "--etcd-servers=" + store,
                                "--bind-address=127.0.0.1",
                                "--advertise-address=127.0.0.1",
                                "--secure-port=" + port,
                                "--endpoint-reconciler-type=none",
                                "--cert-dir=certs",
                                "--token-auth-file=tokens.csv",
                                "--service-cluster-ip-range=10.0.0.0/24",
                                "--service-account-key-file=key.pem",
                                "--service-account-signing-key-file=key.pem",
                                "--service-account-issuer=test"))) {
            Map<String, String> cluster = Map.of(
                    "HELM_KUBEAPISERVER",
                    "https://127.0.0.1:" + port,
                    "HELM_KUBETOKEN",
                    "secret",
                    "HELM_KUBECAFILE",
                    "certs/apiserver.crt",
                    "HOME",
                    folder.toString());
            Supplier<Ran> upgrade = () -> Child.run(
                    folder,
                    cluster,
                    tool(),
                    "upgrade",
                    "--install",
                    "shop",
                    CHART,
                    "--set",
                    "kafkaSecret.environment=login,kafkaSecret.files=stores",
                    "-o",
                    "json");
            await().atMost(Child.PATIENCE).untilAsserted(() -> {
                assertThat(etcd.isAlive() && server.isAlive())
                        .as(server.errors())
                        .isTrue();
                Child.run(folder, cluster, tool(), "list").succeeded();
            });
            String first = await().atMost(Child.PATIENCE)
                    .until(upgrade::get, ran -> ran.status() == 0)
                    .json()
                    .get("manifest")
                    .asText();
            assertThat(upgrade.get().succeeded().json().get("manifest").asText())
                    .isEqualTo(first)
                    .contains("kind: Secret");
        }
    }

    /** The last object of each kind. */
    private Map<String, JsonNode> rendered(Object... flags) {
        Map<String, JsonNode> objects = new HashMap<>();
        new Yaml()
                .loadAll(helm(Stream.concat(Stream.of("template", "shop", CHART), Stream.of(flags))
                        .toArray()))
                .forEach(object -> {
                    JsonNode json = Ran.JSON.valueToTree(object);
                    objects.put(json.path("kind").asText(), json);
                });
        return objects;
    }

    private String helm(Object... args) {
        return Child.run(
                        folder,
                        Map.of("HOME", folder.toString()),
                        Stream.concat(Stream.of(tool()), Stream.of(args)).toArray())
                .succeeded()
                .out();
    }

    private static Path tool() {
        return Child.find("helm").orElseGet(() -> abort("helm is not on the PATH"));
    }
}
