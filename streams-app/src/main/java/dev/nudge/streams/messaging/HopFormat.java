package dev.nudge.streams.messaging;

import dev.nudge.bandit.Arm;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.lift.LiftPoint;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.List;
import java.util.stream.IntStream;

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
            InputFormat.write(request, out);
        } else if (message instanceof HopMessage.Answer answer) {
            InputFormat.write(answer, out);
        } else if (message instanceof HopMessage.Reserve reserve) {
            InputFormat.write(reserve, out);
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
        } else if (message instanceof HopMessage.AboutLift about) {
            out.tag(2).tag('I').block(about.point().encode());
        } else if (message instanceof HopMessage.Rows rows) {
            write(rows, out.tag(2).tag('H'));
        } else if (message instanceof HopMessage.Swept swept) {
            out.tag(2).tag('W').number(swept.decisionsEnd()).number(swept.repeatsEnd());
        }
    }

    public static List<HopMessage> decode(byte[] bytes) {
        return ByteReader.readAll("a message of the hop", LATEST_VERSION, bytes, in -> switch (in.tag()) {
            case 'C' -> InputFormat.request(in);
            case 'R' -> InputFormat.answer(in);
            case 'A' -> InputFormat.reserve(in);
            case 'L' -> new HopMessage.Release(in.text(), in.text(), in.number(), in.number(), in.number());
            case 'T' -> new HopMessage.Tick(in.number());
            case 'Z' -> new HopMessage.Reset(in.text());
            case 'D' -> new HopMessage.Refused(in.choice(DeadLetter.Code.values()));
            case 'S' -> new HopMessage.Summary(in.text(), in.fixed(Long.BYTES), (int) in.number(), in.block());
            case 'N' -> new HopMessage.AboutBudget(BudgetMessage.read(in));
            case 'I' -> new HopMessage.AboutLift(LiftPoint.decode(in.block()));
            case 'H' -> rows(in);
            case 'W' -> new HopMessage.Swept(in.number(), in.number());
            default -> throw in.damaged("its kind is unknown");
        });
    }

    private static void write(HopMessage.Rows rows, ByteWriter out) {
        out.text(rows.campaign())
                .fixed(rows.layout(), Long.BYTES)
                .fixed(rows.run(), Long.BYTES)
                .number(rows.sent())
                .number(rows.rows().size());
        rows.rows()
                .forEach(row -> out.fixed(row.digest(), Long.BYTES)
                        .reals(row.features())
                        .texts(row.segments())
                        .reals(row.arm().values())
                        .optionalText(row.arm().item())
                        .real(row.reward()));
    }

    private static HopMessage.Rows rows(ByteReader in) {
        return new HopMessage.Rows(
                in.text(),
                in.fixed(Long.BYTES),
                in.fixed(Long.BYTES),
                in.number(),
                IntStream.range(0, in.length())
                        .mapToObj(i -> new HopMessage.Row(
                                in.fixed(Long.BYTES),
                                in.reals(),
                                in.texts(),
                                new Arm(in.reals(), in.optionalText()),
                                in.real()))
                        .toList());
    }
}
