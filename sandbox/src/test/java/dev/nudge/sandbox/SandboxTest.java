package dev.nudge.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
}
