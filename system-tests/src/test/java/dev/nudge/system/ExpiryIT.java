package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.cluster.Cluster;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.events.VoidReason;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Promise 6, on a real broker. */
class ExpiryIT {
    private static final String CAMPAIGN = Shop.PAYING + "  reward: {window: 6s}\n";

    @TempDir
    Path folder;

    @Test
    void anAcceptanceThatWaitedOutTheWindowIsPaidAndSilenceIsVoidedWithNoTraffic() {
        try (Shop shop = new Shop(folder, CAMPAIGN)) {
            Service service = shop.start();
            shop.teach(0);
            Recommendation accepted = shop.decide(0);
            Recommendation unanswered = shop.decide(0);
            service.close();
            shop.send(Topic.REWARDS, new Reward(accepted.getDecisionId(), true, null, null));
            shop.send(Topic.CONTEXTS, new Context("c", "nobody waits", null, Map.of("x", 0.0), Map.of()));
            Shop.awaitTime(Instant.now().plusSeconds(7));
            shop.rate(unanswered, 1);
            assertThat(shop.cleanAudit().get("pending").asLong()).isEqualTo(1);

            shop.start();

            assertThat(shop.settlement(accepted).getStatus()).isEqualTo(CompensationStatus.PAYABLE);
            assertThat(shop.outcome(accepted).getStatus()).isEqualTo(OutcomeStatus.ACCEPTED);
            assertThat(shop.settlement(unanswered).getReason()).isEqualTo(VoidReason.EXPIRED);
            assertThat(shop.nudge("tail", "--topic", "dead-letters").out())
                    .contains("STALE_CONTEXT", "UNKNOWN_DECISION");
            assertThat(shop.cleanAudit().get("open").asLong()).isZero();
        }
    }

    @Test
    void anOpenTransactionOnTheRewardsDelaysExpiryAndAnAbortedOneDoesNotStopIt() {
        try (Shop shop = new Shop(folder, CAMPAIGN);
                Producer<byte[], byte[]> client =
                        shop.deployment().producer(Map.of("transactional.id", shop.name + "-client"))) {
            shop.start();
            client.initTransactions();
            shop.teach(0);
            Recommendation slow = shop.decide(0);
            client.beginTransaction();
            Cluster.await(client.send(
                    shop.events().record(Topic.REWARDS, new Reward(slow.getDecisionId(), true, 1.0, null))));
            Shop.awaitTime(slow.getExpiresAt().plusSeconds(3));
            client.commitTransaction();
            assertThat(shop.outcome(slow).getStatus()).isEqualTo(OutcomeStatus.REWARDED);

            Recommendation aborted = shop.decide(0);
            client.beginTransaction();
            for (int partition = 0; partition < 3; partition++) {
                byte[] value = shop.events()
                        .record(Topic.REWARDS, new Reward(aborted.getDecisionId(), true, 1.0, null))
                        .value();
                Cluster.await(client.send(new ProducerRecord<>(shop.name + ".rewards", partition, null, value)));
            }
            client.abortTransaction();
            assertThat(shop.outcome(aborted).getStatus()).isEqualTo(OutcomeStatus.EXPIRED);
            shop.cleanAudit();
        }
    }
}
