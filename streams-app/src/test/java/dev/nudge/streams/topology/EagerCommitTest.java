package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.streams.messaging.HopMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

class EagerCommitTest {
    private final EagerCommit commit = new EagerCommit();
    private final MockProcessorContext<Void, Void> one = new MockProcessorContext<>();
    private final MockProcessorContext<Void, Void> two = new MockProcessorContext<>();
    private long now;

    @Test
    void theTasksOfAThreadShareOneCommitAndThenWorkAsLongAsItTook() {
        context(one, 1000, 1000);
        context(two, 1001, 1000);
        assertThat(two.scheduledPunctuators()).isEmpty();
        one.scheduledPunctuators().get(0).getPunctuator().punctuate(1005);
        assertThat(one.committed()).isTrue();
        one.scheduledPunctuators().get(1).getPunctuator().punctuate(1025);
        assertThat(one.scheduledPunctuators()).allMatch(MockProcessorContext.CapturedPunctuator::cancelled);
        context(two, 1026, 1020);
        assertThat(two.scheduledPunctuators().get(0).getInterval()).hasMillis(20);
    }

    @Test
    void oneSlowCommitDoesNotLengthenTheWaitButTwoDo() {
        assertThat(Stream.of(10, 150, 150, 10).map(this::waitAfterACommitOf)).containsExactly(10L, 10L, 150L, 10L);
    }

    private long waitAfterACommitOf(int millis) {
        MockProcessorContext<Void, Void> task = new MockProcessorContext<>();
        now += 1000;
        context(task, now, now);
        task.scheduledPunctuators().get(0).getPunctuator().punctuate(now);
        task.scheduledPunctuators().get(1).getPunctuator().punctuate(now + millis);
        context(task, now + millis, now + millis);
        return task.scheduledPunctuators().get(2).getInterval().toMillis();
    }

    @Test
    void aBacklogAsksForNothingAndTheRequestOfAClosedTaskLapses() {
        context(one, 1000, 1000 - EagerCommit.KEEPING_UP_MILLIS);
        assertThat(one.scheduledPunctuators()).isEmpty();
        context(one, 1000, 1000);
        context(two, 1000 + EagerCommit.KEEPING_UP_MILLIS, 1200);
        assertThat(two.scheduledPunctuators()).hasSize(1);
    }

    @Test
    void oneTaskWithABacklogSilencesTheOthers() {
        context(one, 5000, 5000 - EagerCommit.BACKLOG_MILLIS);
        context(two, 5001, 5000);
        assertThat(two.scheduledPunctuators()).isEmpty();
        context(two, 5000 + EagerCommit.BACKLOG_MILLIS, 5990);
        assertThat(two.scheduledPunctuators()).hasSize(1);
    }

    @Test
    void aBacklogIsCommittedOnceNoMoreOfItComes() {
        commit.afterReward(one, inputOfAge(one, EagerCommit.BACKLOG_MILLIS - 1));
        assertThat(one.scheduledPunctuators()).isEmpty();
        commit.afterReward(one, inputOfAge(one, EagerCommit.BACKLOG_MILLIS));
        context(two, 5000, 0);
        assertThat(two.scheduledPunctuators()).isEmpty();
        one.scheduledPunctuators().get(0).getPunctuator().punctuate(5010);
        assertThat(one.committed()).isFalse();
        one.scheduledPunctuators().get(1).getPunctuator().punctuate(5020);
        assertThat(one.committed()).isTrue();
    }

    @Test
    void anotherTaskWatchesTheBacklogWhenTheFirstIsClosed() {
        context(one, 5000, 0);
        commit.leave(one);
        context(two, 5001, 0);
        assertThat(two.scheduledPunctuators()).hasSize(1);
    }

    private static HopMessage.Source inputOfAge(MockProcessorContext<Void, Void> task, long age) {
        task.setCurrentSystemTimeMs(5000);
        return new HopMessage.Source(0, 0, 5000 - age);
    }

    private void context(MockProcessorContext<Void, Void> task, long now, long appendedAt) {
        task.setCurrentSystemTimeMs(now);
        commit.afterContext(task, new HopMessage.Source(0, 0, appendedAt));
    }

    @Test
    void everyTaskThatIsStillOpenWritesBeforeTheCommit() {
        List<String> flushed = new ArrayList<>();
        MockProcessorContext<Void, Void> closed = new MockProcessorContext<>();
        commit.join(two, () -> flushed.add("two, committed: " + one.committed()));
        commit.join(closed, () -> flushed.add("closed"));
        commit.leave(closed);
        context(one, 1000, 1000);
        one.scheduledPunctuators().get(0).getPunctuator().punctuate(1005);
        assertThat(flushed).containsExactly("two, committed: false");
    }
}
