package dev.nudge.streams.learning;

import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.settings.Campaigns;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Teaches a reward to its cell, and does what follows: it shares what was learned, and logs a detected change. */
public final class Teacher {
    private static final Logger LOG = LoggerFactory.getLogger(Teacher.class);
    /** One change in the world is detected by many cells. */
    private static final long LOG_PAUSE_MILLIS = 60_000;

    private final LearnerCache learners;
    private final SummarySharing sharing;
    private final Map<String, Long> logQuietUntil = new HashMap<>();

    public Teacher(LearnerCache learners, SummarySharing sharing) {
        this.learners = learners;
        this.sharing = sharing;
    }

    /** @return whether the reward made the learner detect a change */
    public boolean teach(Campaigns.Running running, long generation, Cell cell, Lesson lesson, long now) {
        boolean detected = learners.learn(running, generation, cell, lesson);
        sharing.sendIfDue(running, now);
        String campaign = running.campaign().name();
        if (detected && now >= logQuietUntil.getOrDefault(campaign, 0L)) {
            logQuietUntil.put(campaign, now + LOG_PAUSE_MILLIS);
            LOG.info(
                    "Campaign {} detected a change in the rewards of cell {}, and explores again", campaign, cell.id());
        }
        return detected;
    }
}
