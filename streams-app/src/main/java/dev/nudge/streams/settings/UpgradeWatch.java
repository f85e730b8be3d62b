package dev.nudge.streams.settings;

import dev.nudge.cluster.Deployment;
import java.time.Duration;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends an upgrade once the last instance of the first release has left the group. */
public final class UpgradeWatch {
    private static final Logger LOG = LoggerFactory.getLogger(UpgradeWatch.class);
    /** An instance that has merely missed its session timeout is back within this time. */
    private static final Duration ABSENCE = Duration.ofSeconds(10);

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
            writer.requireUpgraded("the end of the upgrade");
            LOG.info("The upgrade has ended. The previous release can no longer run {}", deployment.name());
        }
    }
}
