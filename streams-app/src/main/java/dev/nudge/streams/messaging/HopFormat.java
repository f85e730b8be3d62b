package dev.nudge.streams.messaging;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The bytes of the hop. A record holds one or more messages, end to end. Each is written in the first format version that
 * can hold it, and its sender must not make one of version 2 before the end of an upgrade.
 */
public final class HopFormat {
    private static final int LATEST_VERSION = 2;

    private HopFormat() {}

    public static byte[] encode(HopMessage message) {
        ByteWriter out = new ByteWriter();
        write(message, out);
        return out.bytes();
    }

    public static void write(HopMessage message, ByteWriter out) {
        if (message instanceof HopMessage.Request request) {
            write(request, out);
        } else if (message instanceof HopMessage.Answer answer) {
            Reward reward = answer.reward();
            write(out.tag(1).tag('R'), answer.source())
                    .text(reward.getDecisionId())
                    .flag(reward.getAccepted())
                    .optionalReal(reward.getReward())
                    .optionalText(reward.getRewardId());
        } else if (message instanceof HopMessage.Reserve reserve) {
            write(out.tag(2).tag('A'), reserve.source(), reserve.context());
        } else if (message instanceof HopMessage.Release release) {
            out.tag(2).tag('L').text(release.campaign()).text(release.agentId());
            out.number(release.period()).number(release.micros()).number(release.sentAt());
        } else if (message instanceof HopMessage.Tick tick) {
            out.tag(1).tag('T').number(tick.watermark());
        } else if (message instanceof HopMessage.Reset reset) {
            out.tag(1).tag('Z').text(reset.campaign());
        } else if (message instanceof HopMessage.Refused refused) {
            out.tag(1).tag('D').tag(refused.code().ordinal());
        } else if (message instanceof HopMessage.Summary summary) {
            out.tag(2).tag('S').text(summary.campaign()).fixed(summary.layout(), Long.BYTES);
            out.number(summary.from()).block(summary.summary());
        } else if (message instanceof HopMessage.AboutBudget about) {
            about.message().write(out.tag(about.message().budget().version()).tag('N'));
        }
    }

    public static List<HopMessage> decode(byte[] bytes) {
        return ByteReader.readAll("a message of the hop", LATEST_VERSION, bytes, in -> switch (in.tag()) {
            case 'C' -> request(in);
            case 'R' ->
                new HopMessage.Answer(
                        source(in), new Reward(in.text(), in.flag(), in.optionalReal(), in.optionalText()));
            case 'A' -> reserve(in);
            case 'L' -> new HopMessage.Release(in.text(), in.text(), in.number(), in.number(), in.number());
            case 'T' -> new HopMessage.Tick(in.number());
            case 'Z' -> new HopMessage.Reset(in.text());
            case 'D' -> new HopMessage.Refused(in.choice(DeadLetter.Code.values()));
            case 'S' -> new HopMessage.Summary(in.text(), in.fixed(Long.BYTES), (int) in.number(), in.block());
            case 'N' -> new HopMessage.AboutBudget(BudgetMessage.read(in));
            default -> throw in.damaged("its kind is unknown");
        });
    }

    private static void write(HopMessage.Request request, ByteWriter out) {
        Reservation reservation = request.reservation();
        int version = request.forwarded() || reservation != null ? 2 : 1;
        write(out.tag(version).tag('C'), request.source(), request.context());
        if (version == 2) {
            out.flag(request.forwarded()).flag(reservation != null);
        }
        if (reservation != null) {
            reservation.write(out);
        }
    }

    private static HopMessage.Request request(ByteReader in) {
        return in.version() == 1
                ? new HopMessage.Request(source(in), context(in))
                : new HopMessage.Request(source(in), context(in), in.flag(), in.flag() ? Reservation.read(in) : null);
    }

    private static HopMessage.Reserve reserve(ByteReader in) {
        HopMessage.Source source = source(in);
        Context context = context(in);
        if (context.getAgentId() == null) {
            throw in.damaged("it names no agent");
        }
        return new HopMessage.Reserve(source, context, context.getAgentId());
    }

    private static ByteWriter write(ByteWriter out, HopMessage.Source source) {
        return out.number(source.partition()).number(source.offset()).number(source.appendedAt());
    }

    private static void write(ByteWriter out, HopMessage.Source source, Context context) {
        write(out, source)
                .text(context.getCampaign())
                .text(context.getEventId())
                .optionalText(context.getAgentId());
        out.number(context.getFeatures().size());
        context.getFeatures().forEach((name, value) -> out.text(name).real(value));
        out.number(context.getSegments().size());
        context.getSegments().forEach((name, value) -> out.text(name).text(value));
    }

    private static HopMessage.Source source(ByteReader in) {
        return new HopMessage.Source((int) in.number(), in.number(), in.number());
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
