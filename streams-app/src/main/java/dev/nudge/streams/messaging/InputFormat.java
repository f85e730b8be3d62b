package dev.nudge.streams.messaging;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** The bytes of the hop's messages that carry a context or a reward. */
final class InputFormat {
    private InputFormat() {}

    static void write(HopMessage.Request request, ByteWriter out) {
        Reservation reservation = request.reservation();
        Context context = request.context();
        boolean plain = request.visited().isEmpty()
                && reservation == null
                && request.source().replyTo() == HopMessage.Source.NOBODY
                && context.getArmMin().isEmpty()
                && context.getArmMax().isEmpty()
                && context.getExcludedItems().isEmpty()
                && context.getBaselineArm().isEmpty()
                && context.getBaselineItem() == null;
        int version = plain ? 1 : 2;
        write(write(out.tag(version).tag('C'), request.source(), version), context, version);
        if (version == 2) {
            out.numbers(request.visited().stream().mapToLong(Integer::longValue).toArray())
                    .flag(reservation != null);
        }
        if (reservation != null) {
            reservation.write(out);
        }
    }

    static HopMessage.Request request(ByteReader in) {
        return in.version() == 1
                ? new HopMessage.Request(source(in), context(in))
                : new HopMessage.Request(
                        source(in),
                        context(in),
                        Arrays.stream(in.numbers())
                                .mapToObj(partition -> (int) partition)
                                .toList(),
                        in.flag() ? Reservation.read(in) : null);
    }

    static void write(HopMessage.Reserve reserve, ByteWriter out) {
        write(write(out.tag(2).tag('A'), reserve.source(), 2), reserve.context(), 2);
    }

    static HopMessage.Reserve reserve(ByteReader in) {
        HopMessage.Source source = source(in);
        Context context = context(in);
        if (context.getAgentId() == null) {
            throw in.damaged("it names no agent");
        }
        return new HopMessage.Reserve(source, context, context.getAgentId());
    }

    static void write(HopMessage.Answer answer, ByteWriter out) {
        Reward reward = answer.reward();
        write(out.tag(1).tag('R'), answer.source(), 1)
                .text(reward.getDecisionId())
                .flag(reward.getAccepted())
                .optionalReal(reward.getReward())
                .optionalText(reward.getRewardId());
    }

    static HopMessage.Answer answer(ByteReader in) {
        return new HopMessage.Answer(
                source(in), new Reward(in.text(), in.flag(), in.optionalReal(), in.optionalText()));
    }

    private static ByteWriter write(ByteWriter out, HopMessage.Source source, int version) {
        out.number(source.partition()).number(source.offset()).number(source.appendedAt());
        return version == 1 ? out : out.number(source.replyTo());
    }

    private static HopMessage.Source source(ByteReader in) {
        return new HopMessage.Source(
                (int) in.number(),
                in.number(),
                in.number(),
                in.version() == 1 ? HopMessage.Source.NOBODY : (int) in.number());
    }

    private static void write(ByteWriter out, Context context, int version) {
        write(
                out.text(context.getCampaign()).text(context.getEventId()).optionalText(context.getAgentId()),
                context.getFeatures());
        out.number(context.getSegments().size());
        context.getSegments().forEach((name, value) -> out.text(name).text(value));
        if (version == 2) {
            write(out, context.getArmMin());
            write(out, context.getArmMax());
            write(out.texts(context.getExcludedItems()), context.getBaselineArm());
            out.optionalText(context.getBaselineItem());
        }
    }

    private static Context context(ByteReader in) {
        Context context = new Context(
                in.text(), in.text(), in.optionalText(), map(in, ByteReader::real), map(in, ByteReader::text));
        if (in.version() == 2) {
            context.setArmMin(map(in, ByteReader::real));
            context.setArmMax(map(in, ByteReader::real));
            context.setExcludedItems(in.texts());
            context.setBaselineArm(map(in, ByteReader::real));
            context.setBaselineItem(in.optionalText());
        }
        return context;
    }

    private static void write(ByteWriter out, Map<String, Double> numbers) {
        out.number(numbers.size());
        numbers.forEach((name, value) -> out.text(name).real(value));
    }

    private static <T> Map<String, T> map(ByteReader in, Function<ByteReader, T> value) {
        Map<String, T> map = new HashMap<>(4);
        for (int i = in.length(); i > 0; i--) {
            map.put(in.text(), value.apply(in));
        }
        return map;
    }
}
