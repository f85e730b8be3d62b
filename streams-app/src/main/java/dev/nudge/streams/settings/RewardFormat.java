package dev.nudge.streams.settings;

import dev.nudge.bandit.RewardRules;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.time.Duration;

/** The bytes of a campaign's reward rules, inside a definition or a decision's terms. */
public final class RewardFormat {
    private RewardFormat() {}

    /** The first format version that can hold them. */
    public static int version(RewardRules rules) {
        return rules.clips() || rules.declined() != null || rules.value() != null ? 2 : 1;
    }

    public static ByteWriter write(ByteWriter out, RewardRules rules, int version) {
        out.real(rules.min())
                .real(rules.max())
                .number(rules.window().toMillis())
                .tag(rules.aggregation().ordinal())
                .optionalReal(rules.defaultReward());
        return version == 1
                ? out
                : out.flag(rules.clips()).optionalReal(rules.declined()).optionalReal(rules.value());
    }

    public static RewardRules read(ByteReader in) {
        boolean later = in.version() > 1;
        return new RewardRules(
                in.real(),
                in.real(),
                Duration.ofMillis(in.number()),
                in.choice(RewardRules.Aggregation.values()),
                in.optionalReal(),
                later && in.flag(),
                later ? in.optionalReal() : null,
                later ? in.optionalReal() : null);
    }
}
