package dev.nudge.streams.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.cluster.Deployment;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamsSettingsTest {
    @Test
    void whatThePromisesNeedBeatsTheUsersSetting() {
        Deployment deployment = new Deployment(
                "n", Map.of("bootstrap.servers", "127.0.0.1:1", "main.consumer.auto.offset.reset", "latest"));
        ServiceConfig config = new ServiceConfig(deployment, 1, 1, HttpConfig.DEFAULT, List.of());
        assertThat(new StreamsConfig(StreamsSettings.of(config, "localhost:1"))
                        .getMainConsumerConfigs("group", "id", 1))
                .containsEntry("auto.offset.reset", "earliest");
    }

    @ParameterizedTest
    @CsvSource({
        "retry.backoff.ms, retry.backoff.ms",
        "producer.retry.backoff.ms, retry.backoff.ms",
        "batch.size, batch.size",
        "producer.batch.size, batch.size"
    })
    void theUsersSettingBeatsNudgesDefaultWithOrWithoutAPrefix(String given, String setting) {
        Deployment deployment = new Deployment("n", Map.of("bootstrap.servers", "127.0.0.1:1", given, "77"));
        ServiceConfig config = new ServiceConfig(deployment, 1, 1, HttpConfig.DEFAULT, List.of());
        assertThat(new StreamsConfig(StreamsSettings.of(config, "localhost:1")).getProducerConfigs("id"))
                .containsEntry(setting, "77");
    }
}
