package dev.nudge.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ClusterTest {
    @Test
    void aRecordThatArrivesPastTheEndIsLeftForTheNextRead() {
        TopicPartition partition = new TopicPartition("t", 0);
        try (MockConsumer<byte[], byte[]> consumer = new MockConsumer<>("earliest")) {
            consumer.assign(List.of(partition));
            consumer.seek(partition, 0);
            for (long offset = 0; offset < 3; offset++) {
                consumer.addRecord(new ConsumerRecord<>("t", 0, offset, null, null));
            }
            List<Long> read = new ArrayList<>();
            Cluster.readUntil(consumer, Map.of(partition, 2L), record -> read.add(record.offset()));
            assertThat(read).containsExactly(0L, 1L);
            assertThat(consumer.position(partition)).isEqualTo(2);
        }
    }
}
