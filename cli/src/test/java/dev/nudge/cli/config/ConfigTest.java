package dev.nudge.cli.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
    private static final String MINIMAL = "campaigns:\n  c:\n    arms: {a: {min: 0, max: 1}}\n";

    @TempDir
    Path folder;

    @Test
    void aCampaignNeedsOnlyItsArms() {
        ServiceConfig config = parse(MINIMAL, Map.of());
        Campaign campaign = config.campaigns().get(0);
        assertThat(config.deployment().name()).isEqualTo("nudge");
        assertThat(campaign.policy().type()).isEqualTo("adaptive");
        assertThat(campaign.reward())
                .isEqualTo(new RewardRules(0, 1, Duration.ofMinutes(10), RewardRules.Aggregation.FIRST, null));
        assertThat(campaign.pricing())
                .isEqualTo(new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL));
    }

    @Test
    void readsVariablesPathsAndSharedSections() {
        ServiceConfig config = parse("""
                kafka:
                  bootstrap.servers: ${KAFKA:-localhost:9092}
                  state.dir: ./here
                  client.id: ${ID}-$${KEPT}
                campaigns:
                  a: &shared
                    arms: {a: {min: 0, max: 1}}
                    compensation: {currency: eur, maxOffer: unlimited, budget: 0.10}
                  b:
                    <<: *shared
                    reward: {window: 1h30m}
                """, Map.of("ID", "$1", "KAFKA", ""));
        assertThat(config.deployment().kafka())
                .containsEntry("bootstrap.servers", "localhost:9092")
                .containsEntry("client.id", "$1-${KEPT}")
                .containsEntry("state.dir", folder.resolve("here").toString());
        assertThat(config.campaigns().get(1).pricing().budgetMicros()).isEqualTo(100_000);
        assertThat(config.campaigns().get(1).reward().window()).hasMinutes(90);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false",
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "windows-1252, false"
    })
    void segmentValuesStayTheTextThatWasTyped(String charset, boolean mark) throws IOException {
        String text = (mark ? "\ufeff" : "")
                + (MINIMAL + "    segments: {city: [NO, 007, Tromsø, null, 1e3]}\n").replace("\n", "\r\n");
        Path file = Files.write(folder.resolve("n.yaml"), text.getBytes(charset));
        assertThat(ConfigFile.read(file)
                        .campaigns()
                        .get(0)
                        .contexts()
                        .segments()
                        .get("city"))
                .containsExactly("NO", "007", "Tromsø", "null", "1e3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `    rewrd: {}`                                      | :4: campaigns.c.rewrd: unknown key; did you mean reward?
            `    reward: {window: 10}`                           | :4: campaigns.c.reward.window: '10' is not a duration
            `    reward: {min: 5, max: 1}`                       | min must be below max
            `    reward: {default: 2}`                           | default must lie between
            `    reward: {declined: 2}`                          | declined must lie between
            `    reward: {clip: sometimes}`                      | 'sometimes' is not allowed
            `    compensation: nothing`                          | must be none, or a section
            `    control: {share: 10%}`                          | such as 0.1 for 10%
            `    control: {arm: {a: 0.5}}`                       | control.share: is missing
            `    control: {share: 0.1, arm: {a: 2}}`             | control.arm: a is 2, outside its range
            `    control: {share: 0.1, item: red}`               | so give arm
            `    policy: {random: 2}`                            | share from 0 to 1
            `    features: {x: {min: 0, max: 1, scale: log}}`    | needs a min above zero
            `    features: {colour: [red, blue]}`                | write segments: {colour: [red, blue]}
            `  d: {arms: {colour: [red, blue]}}`                 | write items: [red, blue]
            `  d: {arms: [red, blue]}`                           | write items: [red, blue]
            `name:`                                              | :4: name: is empty
            `    reward: {max: "1,5"}`                           | '1,5' is not a number
            `    reward: {aggregation: frist}`                   | did you mean first?
            `    features: {x: {min: 0}}`                        | features.x.max: is missing
            `    features: {x: {min: 0, max: 1, step: 1}}`       | unknown key
            `    segments: {s: [a, a]}`                          | lists 'a' twice
            `    segments: {s: []}`                              | at least one value
            `    arms: {}`                                       | :4: campaigns.c.arms: is given twice
            `    catalogue: {file: x}`                           | either arms
            `    policy: {psi: 0.1}`                             | the adaptive policy does not take this
            `    policy: {type: uniform, psi: 0.000001}`         | the limit is 250,000
            `    compensation: {currency: EUR, maxOffer: 1}`     | compensation.budget: is needed with a currency
            `    compensation: {currency: EURO}`                 | did you mean EUR?
            `    compensation: {perRewardUnit: 0}`               | must be above zero
            `    compensation: {budget: -1}`                     | from 0 to
            `  "a b": {}`                                        | a name takes
            `http: {host: 0.0.0.0}`                              | :4: http: host 0.0.0.0 lets other machines spend your money
            `http: {advertised: nudge_1}`                        | no underscore
            `http: {advertised: "nudge:99999"}`                  | host:port
            `http: {token: "${UNSET}"}`                          | UNSET is not set
            `http: {token: ${UNSET}}`                            | in quotes
            `topics: {partitions: 0}`                            | whole number from 1
            `kafka: {bootstrap.server: "a:1"}`                   | did you mean bootstrap.servers?
            `kafka: &x {<<: *x}`                                 | :4: *x is inside the section
            `kafka: {bootstrap.servers: localhost}`              | must be host:port
            `kafka: {producer.linger.ms: soon}`                  | :4: kafka.producer.linger.ms: Invalid value soon
            `kafka: {commit.interval.ms: 30000}`                 | :4: kafka: Transaction timeout 10000 was set lower
            `kafka: {num.stream.threads: 0}`                     | must be at least 1
            `kafka: {acks: 1}`                                   | :4: kafka: Must set acks to all
            `kafka: {max.in.flight.requests.per.connection: 6}`  | :4: kafka: Invalid value 6
            `kafka: {processing.guarantee: at_least_once}`       | the promises need exactly_once_v2
            `kafka: {consumer.isolation.level: read_uncommitted}`| the promises need read_committed
            `kafka: {default.timestamp.extractor: org.Mine}`     | the promises need org.apache
            `kafka: {topic.cleanup.policy: delete}`              | the promises need compact
            `kafka: {producer.enable.idempotence: false}`        | the promises need true
            `kafka: {schema.registry.url: "user:hunter2@host"}`  | must look like http
            `kafka: {ssl.key.password: "hunter2}`                | not valid YAML
            """)
    void aMistakeIsNamedWithItsLine(String addition, String message) {
        assertThatThrownBy(() -> parse(MINIMAL + addition, Map.of()))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("hunter2");
    }

    private ServiceConfig parse(String text, Map<String, String> environment) {
        return ConfigFile.parse(text, folder.resolve("n.yaml"), environment);
    }
}
