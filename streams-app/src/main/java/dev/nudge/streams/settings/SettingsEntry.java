package dev.nudge.streams.settings;

import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One record of the settings topic. */
public sealed interface SettingsEntry {
    int LATEST_VERSION = 2;

    /** A campaign was reset to a layout. During an upgrade, it also says that an instance started with this budget. */
    record Started(String campaign, boolean reset, Layout layout, long budgetMicros) implements SettingsEntry {
        @Override
        public byte[] encode() {
            ByteWriter out = new ByteWriter().tag(1).text(campaign).flag(reset);
            layout.write(out);
            return out.number(budgetMicros).bytes();
        }
    }

    /** Every instance reads format 2 from here on. One of the first release refuses to start once it has read this. */
    record Upgraded() implements SettingsEntry {
        @Override
        public byte[] encode() {
            return new ByteWriter().tag(2).tag('U').bytes();
        }
    }

    /** What put a definition in the topic. Stored by position. */
    enum Cause {
        START,
        /** A start during an upgrade, recorded at its end. It yields to a definition that is already there. */
        EARLIER_START,
        APPLY
    }

    /** @param definition null removes the campaign */
    record Defined(String campaign, Cause cause, @Nullable Definition definition) implements SettingsEntry {
        @Override
        public byte[] encode() {
            ByteWriter out = new ByteWriter()
                    .tag(2)
                    .tag('D')
                    .text(campaign)
                    .tag(cause.ordinal())
                    .flag(definition != null);
            if (definition != null) {
                definition.write(out);
            }
            return out.bytes();
        }
    }

    /** @param by the command or route */
    record Paused(String campaign, boolean paused, String by) implements SettingsEntry {
        @Override
        public byte[] encode() {
            return new ByteWriter()
                    .tag(2)
                    .tag('P')
                    .text(campaign)
                    .flag(paused)
                    .text(by)
                    .bytes();
        }
    }

    /**
     * One instance decides under everything up to an offset. Compaction keeps the latest of each instance.
     *
     * @param problem why it could not take some campaign's settings; empty if it took them all
     */
    record Followed(String instance, long offset, String problem) implements SettingsEntry {
        @Override
        public byte[] encode() {
            return new ByteWriter()
                    .tag(2)
                    .tag('F')
                    .text(instance)
                    .number(offset)
                    .text(problem)
                    .bytes();
        }
    }

    /** Every live instance decides under everything up to an offset. The audit holds them to it from here on. */
    record Confirmed(long offset) implements SettingsEntry {
        @Override
        public byte[] encode() {
            return new ByteWriter().tag(2).tag('C').number(offset).bytes();
        }
    }

    /**
     * The dead letters of one partition that {@code nudge replay} has sent back: all before an offset that match its filter.
     *
     * @param until the time of the last of them, so that a topic which is made anew does not count as replayed
     * @param code empty for every code
     */
    record Replayed(int partition, long beforeOffset, long since, long until, String code) implements SettingsEntry {
        public boolean covers(ConsumerRecord<?, ?> letter) {
            return letter.partition() == partition
                    && letter.offset() < beforeOffset
                    && letter.timestamp() >= since
                    && letter.timestamp() <= until
                    && (code.isEmpty()
                            || code.equals(DeadLetter.of(letter.headers()).code()));
        }

        @Override
        public byte[] encode() {
            return new ByteWriter()
                    .tag(2)
                    .tag('Y')
                    .number(partition)
                    .number(beforeOffset)
                    .number(since)
                    .number(until)
                    .text(code)
                    .bytes();
        }
    }

    /** @param partitions of the replies topic; 0 if the deployment cannot use one */
    record Replies(int partitions) implements SettingsEntry {
        @Override
        public byte[] encode() {
            return new ByteWriter().tag(2).tag('R').number(partitions).bytes();
        }
    }

    byte[] encode();

    static SettingsEntry decode(byte[] bytes) {
        return ByteReader.read("a record of the settings topic", LATEST_VERSION, bytes, SettingsEntry::read);
    }

    private static SettingsEntry read(ByteReader in) {
        if (in.version() == 1) {
            return new Started(in.text(), in.flag(), Layout.read(in), in.number());
        }
        return switch (in.tag()) {
            case 'U' -> new Upgraded();
            case 'D' -> new Defined(in.text(), in.choice(Cause.values()), in.flag() ? Definition.read(in) : null);
            case 'P' -> new Paused(in.text(), in.flag(), in.text());
            case 'F' -> new Followed(in.text(), in.number(), in.text());
            case 'C' -> new Confirmed(in.number());
            case 'Y' -> new Replayed((int) in.number(), in.number(), in.number(), in.number(), in.text());
            case 'R' -> new Replies((int) in.number());
            default -> throw in.damaged("its kind is unknown");
        };
    }
}
