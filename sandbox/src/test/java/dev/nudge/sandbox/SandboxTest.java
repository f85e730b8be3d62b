package dev.nudge.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.record.internal.FileRecords;
import org.apache.kafka.metadata.MetadataRecordSerde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SandboxTest {
    @TempDir
    Path folder;

    @Test
    void aFolderServesOneSandboxAtATime() {
        try (Sandbox running = new Sandbox(folder, 0, 0)) {
            assertThat(running.bootstrapServers()).startsWith("127.0.0.1:");
            assertThatThrownBy(() -> new Sandbox(folder, 0, 0)).hasMessageContaining("another sandbox is using");
        }
    }

    @Test
    void refusesAFolderFromALaterRelease() throws IOException {
        Files.writeString(folder.resolve("sandbox-version"), "2\n");
        assertThatThrownBy(() -> new Sandbox(folder, 0, 0)).hasMessageContaining("later release");
    }

    /** A copy of a running sandbox's folder is what a crash leaves. */
    @Test
    void afterACrashTheBrokerNeverLeadsBeforeItHasRegisteredAgain(@TempDir Path crashed) throws Exception {
        try (Sandbox running = new Sandbox(folder, 0, 0);
                Admin admin = Admin.create(Map.of("bootstrap.servers", running.bootstrapServers()))) {
            admin.createTopics(List.of(new NewTopic("kept", 1, (short) 1)))
                    .all()
                    .get();
            admin.listOffsets(Map.of(new TopicPartition("kept", 0), OffsetSpec.latest()))
                    .all()
                    .get();
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.skip(1).toList()) {
                    Files.copy(file, crashed.resolve(folder.relativize(file)));
                }
            }
        }
        try (Sandbox again = new Sandbox(crashed, 0, 0);
                Admin admin = Admin.create(Map.of("bootstrap.servers", again.bootstrapServers()))) {
            admin.listOffsets(Map.of(new TopicPartition("kept", 0), OffsetSpec.latest()))
                    .all()
                    .get();
        }
        List<String> changes = new ArrayList<>();
        try (FileRecords log = FileRecords.open(crashed.resolve("kafka/__cluster_metadata-0/" + "0".repeat(20) + ".log")
                .toFile())) {
            for (var batch : log.batches()) {
                if (!batch.isControlBatch()) {
                    batch.forEach(record -> changes.add(MetadataRecordSerde.INSTANCE
                            .read(new ByteBufferAccessor(record.value()), record.valueSize())
                            .message()
                            .getClass()
                            .getSimpleName()));
                }
            }
        }
        assertThat(changes).containsSubsequence("TopicRecord", "UnregisterBrokerRecord", "RegisterBrokerRecord");
    }
}
