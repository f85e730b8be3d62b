package dev.nudge.streams.messaging;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A message to the partition that owns a cell. Every change of a partition's state arrives as one, so they have one order. */
public sealed interface HopMessage {
    /** A message is written in the first version that had its kind. Version 2 waits for the end of an upgrade. */
    int LATEST_VERSION = 2;

    /** Where an input record came from, and when Kafka appended it. */
    record Source(int partition, long offset, long appendedAt) {}

    /** @param forwarded whether a partition has already passed it on, because its instance routes it differently */
    record Request(Source source, Context context, boolean forwarded) implements HopMessage {
        public Request(Source source, Context context) {
            this(source, context, false);
        }

        @Override
        public int version() {
            return forwarded ? 2 : 1;
        }
    }

    record Answer(Source source, Reward reward) implements HopMessage {}

    /** Every input record that Kafka appended by {@code watermark} has come through before this message. */
    record Tick(long watermark) implements HopMessage {}

    record Reset(String campaign) implements HopMessage {}

    /** A record went to dead letters before the hop, where there is no store to count it. */
    record Refused(DeadLetter.Code code) implements HopMessage {}

    record AboutBudget(BudgetMessage message) implements HopMessage {}

    /** What a partition has learned about a campaign, for the pool of another. */
    record Summary(String campaign, long layout, int from, byte[] summary) implements HopMessage {
        @Override
        public int version() {
            return 2;
        }
    }

    default int version() {
        return 1;
    }

    default byte[] encode() {
        ByteWriter out = new ByteWriter();
        write(out);
        return out.bytes();
    }

    /** A record of the hop holds one or more messages, end to end. */
    default void write(ByteWriter out) {
        out.tag(version());
        if (this instanceof Request request) {
            write(out.tag(request.forwarded() ? 'F' : 'C'), request.source(), request.context());
        } else if (this instanceof Answer answer) {
            Reward reward = answer.reward();
            write(out.tag('R'), answer.source())
                    .text(reward.getDecisionId())
                    .flag(reward.getAccepted())
                    .optionalReal(reward.getReward())
                    .optionalText(reward.getRewardId());
        } else if (this instanceof Tick tick) {
            out.tag('T').number(tick.watermark());
        } else if (this instanceof Reset reset) {
            out.tag('Z').text(reset.campaign());
        } else if (this instanceof Refused refused) {
            out.tag('D').tag(refused.code().ordinal());
        } else if (this instanceof Summary summary) {
            out.tag('S')
                    .text(summary.campaign())
                    .fixed(summary.layout(), Long.BYTES)
                    .number(summary.from())
                    .block(summary.summary());
        } else if (this instanceof AboutBudget about) {
            about.message().write(out.tag('N'));
        }
    }

    static List<HopMessage> decode(byte[] bytes) {
        return ByteReader.readAll("a message of the hop", LATEST_VERSION, bytes, in -> switch (in.tag()) {
            case 'C' -> new Request(source(in), context(in));
            case 'F' -> new Request(source(in), context(in), true);
            case 'R' -> new Answer(source(in), new Reward(in.text(), in.flag(), in.optionalReal(), in.optionalText()));
            case 'T' -> new Tick(in.number());
            case 'Z' -> new Reset(in.text());
            case 'D' -> new Refused(in.choice(DeadLetter.Code.values()));
            case 'S' -> new Summary(in.text(), in.fixed(Long.BYTES), (int) in.number(), in.block());
            case 'N' -> new AboutBudget(BudgetMessage.read(in));
            default -> throw in.damaged("its kind is unknown");
        });
    }

    private static ByteWriter write(ByteWriter out, Source source) {
        return out.number(source.partition()).number(source.offset()).number(source.appendedAt());
    }

    private static void write(ByteWriter out, Source source, Context context) {
        write(out, source)
                .text(context.getCampaign())
                .text(context.getEventId())
                .optionalText(context.getAgentId());
        out.number(context.getFeatures().size());
        context.getFeatures().forEach((name, value) -> out.text(name).real(value));
        out.number(context.getSegments().size());
        context.getSegments().forEach((name, value) -> out.text(name).text(value));
    }

    private static Source source(ByteReader in) {
        return new Source((int) in.number(), in.number(), in.number());
    }

    private static Context context(ByteReader in) {
        return new Context(
                in.text(), in.text(), in.optionalText(), map(in, ByteReader::real), map(in, ByteReader::text));
    }

    private static <T> Map<String, T> map(ByteReader in, Function<ByteReader, T> value) {
        Map<String, T> map = new HashMap<>(4);
        for (int i = in.length(); i > 0; i--) {
            map.put(in.text(), value.apply(in));
        }
        return map;
    }
}
