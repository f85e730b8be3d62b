package dev.nudge.streams.settings;

import dev.nudge.cluster.Deployment;
import java.time.Duration;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/** Ends an upgrade once the last instance of the first release has left the group. */
public final class UpgradeWatch {

    /** An instance that has merely missed its session timeout is back within this time. */
    static final Duration ABSENCE = Duration.ofSeconds(10);

    private final Deployment deployment;
    private final Admin admin;
    private final SettingsState settings;
    private final SettingsWriter writer;
    private @Nullable Long absentSince;

    public UpgradeWatch(Deployment deployment, Admin admin, SettingsState settings, SettingsWriter writer) {
        this.writer = writer;
        this.deployment = deployment;
        this.admin = admin;
        this.settings = settings;
    }

    public void check() {
        Long since = absentSince;
        absentSince = null;
        if (settings.isUpgraded() || GroupMembers.of(deployment, admin).anyOfFirstRelease()) {
            return;
        }
        absentSince = since == null ? System.nanoTime() : since;
        if (System.nanoTime() - absentSince > ABSENCE.toNanos()) {
            writer.endUpgrade();
        }
    }
}
