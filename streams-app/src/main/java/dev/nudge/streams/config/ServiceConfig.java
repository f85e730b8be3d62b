package dev.nudge.streams.config;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Deployment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * A whole configuration file.
 *
 * @param replicas for the topics that Nudge creates; -1 takes the broker's default
 */
public record ServiceConfig(
        Deployment deployment,
        int partitions,
        int replicas,
        HttpConfig http,
        List<Campaign> campaigns,
        CampaignTexts texts) {
    public static final int DEFAULT_PARTITIONS = 6;
    public static final int MAX_PARTITIONS = 1024;

    public ServiceConfig(
            Deployment deployment, int partitions, int replicas, HttpConfig http, List<Campaign> campaigns) {
        this(deployment, partitions, replicas, http, campaigns, CampaignTexts.NONE);
    }

    public @Nullable Campaign campaign(String name) {
        return campaigns.stream()
                .filter(campaign -> campaign.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    public Path stateFolder() {
        return Path.of(deployment.kafka().getOrDefault(StreamsConfig.STATE_DIR_CONFIG, "state"));
    }

    /** The same configuration with some Kafka settings replaced. */
    public ServiceConfig withKafka(Map<String, String> settings) {
        return new ServiceConfig(deployment.with(settings), partitions, replicas, http, campaigns, texts);
    }

    public ServiceConfig withHttpPort(int port) {
        return new ServiceConfig(
                deployment,
                partitions,
                replicas,
                new HttpConfig(
                        http.host(), port, http.token(), http.advertised(), http.clientToken(), http.viewerToken()),
                campaigns,
                texts);
    }
}
