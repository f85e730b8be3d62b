package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nudge.streams.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A broker and a registry that are up, and slow to answer. */
class SlowClusterIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void commandsSayWhatTheyWaitForAndGoOnWhenItAnswers() throws IOException {
        Map<String, String> direct = TestCluster.settings();
        try (Link kafka = Link.cut(direct.get("bootstrap.servers"));
                Link registry = Link.cut(direct.get("schema.registry.url"));
                Shop shop = new Shop(folder, Shop.PAYING)) {
            Service service = shop.start();
            shop.teach(0);
            shop.decide(0);
            service.close();
            Path slow = Files.writeString(
                    folder.resolve("slow.yaml"),
                    Files.readString(shop.file)
                            .replace(direct.get("bootstrap.servers"), kafka.address())
                            .replace(direct.get("schema.registry.url"), "http://" + registry.address()));

            Child run = shop.own(Child.nudge(folder, "run", "--config", slow, "--http-port", 0));
            Child tail = shop.own(Child.nudge(folder, "tail", "--config", slow));
            Child audit = shop.own(Child.nudge(folder, "audit", "--config", slow));
            Child reset = shop.own(Child.nudge(folder, "reset", "--config", slow, "--campaign", "c", "--yes"));
            awaitWaiting("Waiting for Kafka at " + kafka.address(), run, tail, audit, reset);
            kafka.set(Link.State.WHOLE);
            awaitWaiting("Waiting for the Schema Registry", run, tail, audit);
            registry.set(Link.State.WHOLE);

            run.awaitReady();
            assertThat(tail.awaitExit().succeeded().out()).contains("OFFERED");
            assertThat(audit.awaitExit().succeeded().out()).contains("No breaches");
            assertThat(reset.awaitExit().succeeded().out()).contains("is reset");
        }
    }

    private static void awaitWaiting(String words, Child... commands) {
        for (Child command : commands) {
            await().atMost(Child.PATIENCE).until(() -> command.errors().contains(words) || !command.isAlive());
            assertThat(command.errors()).contains(words);
        }
    }
}
