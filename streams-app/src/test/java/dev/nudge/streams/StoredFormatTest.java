package dev.nudge.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.bandit.lift.Interval;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.agent.TopAgents;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.decision.Decision;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.decision.Origin;
import dev.nudge.streams.decision.Progress;
import dev.nudge.streams.learning.Lesson;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.learning.UpgradeJournal;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.DeadLetterCounts;
import dev.nudge.streams.ledger.History;
import dev.nudge.streams.ledger.ResetTime;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.lift.LiftBucket;
import dev.nudge.streams.lift.LiftPoint;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.settings.Definition;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.settings.SettingsEntry;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.warmstart.Receipt;
import dev.nudge.streams.warmstart.RowCount;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Currency;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Golden bytes of every stored format. What a release has stored must open in every later one, so a line of
 * {@code formats-1.properties} is never changed: a new format gets a new version and a file of its own.
 */
class StoredFormatTest {
    private static final Budget BUDGET = new Budget(500_000_000, Pricing.Period.DAY, 3);
    private static final Cell CELL = new Cell(List.of("Tromsø"), 2);
    private static final DecisionId ID = new DecisionId(5, 1_900_000_000_000L, 0x0102030405060708L, -9);
    private static final HopMessage.Source SOURCE = new HopMessage.Source(1, 300, 1_899_999_000_000L);

    /** @param rewrite decodes and encodes again; null for a key, which is only ever built */
    record Format(String name, byte[] bytes, UnaryOperator<byte[]> rewrite) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Format> formats() {
        ContextSpace contexts = new ContextSpace(List.of(new Axis("km", 0, 30)), Map.of("city", List.of("Tromsø")));
        Box arms = new Box(List.of(new Axis("hour", 8, 22, 0.25)));
        RewardRules reward = new RewardRules(1, 5, Duration.ofMinutes(10), RewardRules.Aggregation.SUM, 2.0);
        Pricing pricing = new Pricing(Currency.getInstance("EUR"), 2, 3_000_000, BUDGET.micros(), Pricing.Period.DAY);
        Campaign campaign = new Campaign(
                "c", contexts, arms, reward, new UniformPolicy(contexts, arms, reward, 0.25, 1, null), 0.5, pricing);
        Layout layout = Layout.of(campaign, 6);
        Terms terms = Terms.of(campaign, layout.digest(), BUDGET.micros());
        Decision decision = new Decision(
                ID,
                terms.id(),
                1,
                CELL,
                "e",
                "agent",
                new double[] {4},
                new Arm(new double[] {9}, "sku"),
                new Arm(new double[] {12}, null),
                4.0,
                0.25,
                500_000,
                Limit.BUDGET,
                Progress.UNANSWERED
                        .accept()
                        .add(3, "r")
                        .end(OutcomeStatus.REWARDED)
                        .supersede(),
                Origin.UNRECORDED);
        Account account = new Account("c", BUDGET);
        // The golden bytes hold the hash of each count's released name.
        Arrays.stream(Count.values(), 0, 14)
                .forEach(count -> account.totals()
                        .add(count, (count == Count.OFFERS ? "PAID" : count.name()).hashCode() & 0xfff));
        account.totals().addRating(4.5);
        account.allowance().catchUp(BUDGET, ID.expiresAt());
        account.allowance().spend(7, ID.expiresAt());
        account.allowance().receive(-2, ID.expiresAt());
        account.allowance().markSolvent(4);
        account.reset();
        BudgetCalendar weekly = new BudgetCalendar(Pricing.Period.WEEK, ZoneId.of("Europe/Oslo"));
        Pricing capped = new Pricing(pricing.currency(), 2, 3_000_000, 9, weekly, true, 5_000_000);
        Budget paced = Budget.of(capped, 4);
        Context context = new Context("c", "e", "agent", Map.of(), Map.of());
        TopAgents top = new TopAgents(20_000);
        top.add("agent", 7);
        Context limited = Context.newBuilder(context)
                .setArmMin(Map.of("a", 1.0))
                .setArmMax(Map.of("a", 2.0))
                .setExcludedItems(List.of("x"))
                .setBaselineArm(Map.of("a", 3.0))
                .setBaselineItem("y")
                .build();
        RewardRules clipped =
                new RewardRules(1, 5, Duration.ofMinutes(10), RewardRules.Aggregation.FIRST, null, true, 1.0, 6.0);
        LiftPoint point = new LiftPoint("c", 60_000, 5000, new Interval(2, 1, 3));
        return Stream.of(
                hop("limited", new HopMessage.Request(new HopMessage.Source(1, 2, 3, 4), limited)),
                hop("lift", new HopMessage.AboutLift(point)),
                hop(
                        "rows",
                        new HopMessage.Rows(
                                "c",
                                1,
                                2,
                                3,
                                List.of(new HopMessage.Row(4, new double[] {5}, List.of("s"), decision.arm(), 6)))),
                hop("swept", new HopMessage.Swept(7, 8)),
                stored(
                        "terms.controlled",
                        new Terms("c", 1, List.of(), List.of(), List.of(), clipped, 0, Pricing.NONE, 0.1),
                        Terms::encode,
                        Terms::decode),
                stored(
                        "origin",
                        new Decision(
                                ID,
                                1,
                                1,
                                CELL,
                                "e",
                                null,
                                new double[0],
                                decision.arm(),
                                decision.arm(),
                                1,
                                0,
                                0,
                                null,
                                Progress.UNANSWERED,
                                new Origin(true, 0.5, List.of("Rome"))),
                        Decision::encode,
                        bytes -> Decision.decode(ID, bytes)),
                stored(
                        "lift",
                        new LiftBucket(0.1, 200, new GroupSums(5, 4, 3, 2, 1, 7), GroupSums.ONE_MADE),
                        LiftBucket::encode,
                        LiftBucket::decode),
                stored("lift.point", point, LiftPoint::encode, LiftPoint::decode),
                stored("receipt", new Receipt(1, 2, true, 3, 4), Receipt::encode, Receipt::decode),
                stored("row", new RowCount(1, 2, 3), RowCount::encode, RowCount::decode),
                stored("reset", new ResetTime(60_000), ResetTime::encode, ResetTime::decode),
                settings("replayed", new SettingsEntry.Replayed(0, 9, 1, 2, "BAD_REWARD")),
                settings("replies", new SettingsEntry.Replies(8)),
                key("lift", LiftBucket.key("c", 0.1, 200)),
                key("lift.point", point.key()),
                key("receipt", Receipt.key("c")),
                key("reset", ResetTime.key("c")),
                key("row", new StatisticsKeys("c", 1, 8).rowKey(9)),
                key("shard", Bytes.wrap(new HopKey(CellPartitioner.partition("c", CELL, "e", 500, 1000), 0).encode())),
                hop("reserve", new HopMessage.Reserve(SOURCE, context, "agent")),
                hop(
                        "reserved",
                        new HopMessage.Request(SOURCE, context, List.of(2), new Reservation(3, 5, 20_000, 60_000))),
                hop("release", new HopMessage.Release("c", "agent", 20_000, 3, 60_000)),
                hop("paced", new HopMessage.AboutBudget(BudgetMessage.announcing("c", paced))),
                stored("account.paced", new Account("c", paced), Account::encode, Account::decode),
                stored(
                        "terms.capped",
                        new Terms("c", 1, List.of(), List.of(), List.of("a"), reward, 0, capped, null),
                        Terms::encode,
                        Terms::decode),
                new Format(
                        "decision.awaiting",
                        decision.with(Progress.UNANSWERED.accept().awaitingRating(true))
                                .encode(),
                        bytes -> Decision.decode(ID, bytes).encode()),
                new Format(
                        "agent", AgentSpending.encode(7), bytes -> AgentSpending.encode(AgentSpending.decode(bytes))),
                stored("agents.top", top, TopAgents::encode, TopAgents::decode),
                settings(
                        "defined",
                        new SettingsEntry.Defined(
                                "c",
                                SettingsEntry.Cause.APPLY,
                                new Definition(
                                        "{}", new Layout(Map.of("a", "b"), Map.of()), 9, true, 3, 5, reward, 6))),
                settings("paused", new SettingsEntry.Paused("c", true, "http")),
                settings("followed", new SettingsEntry.Followed("i", 8, "why")),
                settings("confirmed", new SettingsEntry.Confirmed(8)),
                settings("upgraded", new SettingsEntry.Upgraded()),
                key("agent", AgentSpending.key("c", 20_000, "agent")),
                key("agent.partition", Bytes.wrap(new HopKey(AgentSpending.partition("c", "agent", 1000), 0).encode())),
                key("agents.top", TopAgents.key("c")),
                new Format(
                        "decision.id",
                        ID.key().get(),
                        bytes -> DecisionId.parse(DecisionId.decode(bytes).toString())
                                .key()
                                .get()),
                new Format(
                        "decision",
                        decision.encode(),
                        bytes -> Decision.decode(ID, bytes).encode()),
                stored("terms", terms, Terms::encode, Terms::decode),
                stored("account", account, Account::encode, Account::decode),
                stored(
                        "history",
                        new History.Bucket(60_000, account.totals()),
                        History.Bucket::encode,
                        History.Bucket::decode),
                new Format(
                        "settings",
                        new SettingsEntry.Started("c", true, layout, 9).encode(),
                        bytes -> SettingsEntry.decode(bytes).encode()),
                new Format(
                        "dead-letters",
                        DeadLetterCounts.plusOne(null, DeadLetter.Code.STALE_CONTEXT),
                        bytes -> new ByteWriter()
                                .tag(1)
                                .numbers(DeadLetterCounts.decode(bytes))
                                .bytes()),
                hop(
                        "request",
                        new HopMessage.Request(
                                SOURCE, new Context("c", "e", "agent", Map.of("km", 4.0), Map.of("city", "Tromsø")))),
                hop("answer", new HopMessage.Answer(SOURCE, new Reward(ID.toString(), true, 4.5, "r"))),
                hop("tick", new HopMessage.Tick(ID.expiresAt())),
                hop("reset", new HopMessage.Reset("c")),
                hop("refused", new HopMessage.Refused(DeadLetter.Code.BAD_REWARD)),
                hop(
                        "note",
                        new HopMessage.AboutBudget(
                                new BudgetMessage(BudgetMessage.Kind.GIVE, "c", BUDGET, 2, 60_000, -5, 7))),
                hop("summary", new HopMessage.Summary("c", layout.digest(), 2, new byte[] {7})),
                new Format(
                        "journal",
                        UpgradeJournal.encode(List.of(new Lesson(new double[] {0.5}, decision.arm(), 3, true))),
                        bytes -> UpgradeJournal.encode(UpgradeJournal.decode(bytes))),
                key("pool", new StatisticsKeys("c", 1, layout.digest()).poolKey(9)),
                key(
                        "journal",
                        new StatisticsKeys("c", 1, layout.digest()).journal().key(CELL, 9)),
                key("repeat", Decision.repeatKey("c", CELL, "e")),
                key("statistics", new StatisticsKeys("c", 1, layout.digest()).key(CELL, 9)),
                key("terms", Terms.key(terms.id())),
                key("account", Account.key("c")),
                key("history", History.DAY.keys("c").first()),
                key(
                        "partition",
                        Bytes.wrap(new HopKey(CellPartitioner.partition("delivery", CELL, 1000), 3).encode())));
    }

    @ParameterizedTest
    @MethodSource("formats")
    void isWrittenAndReadAsReleased(Format format) throws IOException {
        Properties golden = new Properties();
        golden.load(getClass().getResourceAsStream("/formats-2.properties"));
        golden.load(getClass().getResourceAsStream("/formats-1.properties"));
        assertThat(HexFormat.of().formatHex(format.bytes()))
                .as("golden %s", format.name())
                .isEqualTo(golden.getProperty(format.name()));
        if (format.rewrite() != null) {
            assertThat(format.rewrite().apply(format.bytes())).isEqualTo(format.bytes());
            byte[] later = format.bytes().clone();
            later[0] = 99;
            assertThatThrownBy(() -> format.rewrite().apply(later))
                    .isInstanceOf(StoredFormatException.class)
                    .hasMessageContaining("format version 99");
            for (int length = 0; length < later.length; length++) {
                byte[] cut = Arrays.copyOf(format.bytes(), length);
                assertThatThrownBy(() -> format.rewrite().apply(cut)).isInstanceOf(StoredFormatException.class);
            }
        }
    }

    @Test
    void countsOfALaterReleaseAreRefusedAndThoseOfAnEarlierOneAreFilledUp() {
        int codes = DeadLetter.Code.values().length;
        assertThat(DeadLetterCounts.decode(
                        new ByteWriter().tag(1).numbers(new long[] {7}).bytes()))
                .hasSize(codes)
                .startsWith(7, 0);
        assertThatThrownBy(() -> DeadLetterCounts.decode(
                        new ByteWriter().tag(1).numbers(new long[codes + 1]).bytes()))
                .hasMessageContaining("later release");
    }

    private static <T> Format stored(String name, T value, Function<T, byte[]> encode, Function<byte[], T> decode) {
        return new Format(name, encode.apply(value), bytes -> encode.apply(decode.apply(bytes)));
    }

    private static Format hop(String name, HopMessage message) {
        return new Format(
                "hop." + name,
                HopFormat.encode(message),
                bytes -> HopFormat.encode(HopFormat.decode(bytes).get(0)));
    }

    private static Format settings(String name, SettingsEntry entry) {
        return new Format(
                "settings." + name,
                entry.encode(),
                bytes -> SettingsEntry.decode(bytes).encode());
    }

    private static Format key(String name, Bytes key) {
        return new Format("key." + name, key.get(), null);
    }
}
