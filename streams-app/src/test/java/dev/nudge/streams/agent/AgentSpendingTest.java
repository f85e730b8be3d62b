package dev.nudge.streams.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Pricing;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AgentSpendingTest {
    private static final Pricing DAILY_CAP_OF_5 = new Pricing(
            null, 1, 3, Pricing.UNLIMITED, new BudgetCalendar(Pricing.Period.DAY, ZoneOffset.UTC), false, 5);

    private final KeyValueStore<Bytes, byte[]> store =
            Stores.inMemoryKeyValueStore("ledger").get();
    private final AgentSpending spending = new AgentSpending(store);

    @BeforeEach
    void open() {
        store.init(new MockProcessorContext<>().getStateStoreContext(), store);
    }

    @Test
    void anAgentWhoseCopyHasLeftTheHeapIsStillCapped() {
        assertThat(reserve("first")).isEqualTo(3);
        IntStream.range(0, AgentSpending.RECENT_ENTRIES).forEach(other -> reserve("other-" + other));

        assertThat(List.of(reserve("first"), reserve("first"))).containsExactly(2L, 0L);
    }

    @Test
    void aLateReleaseDoesNotBringBackAnEntryOfADeletedPeriod() {
        reserve("agent");
        assertThat(spending.deleteBefore("c", 1, 10)).isOne();

        spending.release("c", "agent", 0, 1);
        spending.flush();

        assertThat(store.get(AgentSpending.key("c", 0, "agent"))).isNull();
    }

    private long reserve(String agentId) {
        return spending.reserve("c", agentId, DAILY_CAP_OF_5, 0).micros();
    }
}
