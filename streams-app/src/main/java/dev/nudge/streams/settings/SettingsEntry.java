package dev.nudge.streams.settings;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/** One record of the settings topic. */
public sealed interface SettingsEntry {
    int LATEST_VERSION = 2;

    /** An instance started with these settings, or a campaign was reset to them. */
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

    byte[] encode();

    static SettingsEntry decode(byte[] bytes) {
        return ByteReader.read("a record of the settings topic", LATEST_VERSION, bytes, SettingsEntry::read);
    }

    private static SettingsEntry read(ByteReader in) {
        if (in.version() == 1) {
            return new Started(in.text(), in.flag(), Layout.read(in), in.number());
        }
        if (in.tag() != 'U') {
            throw in.damaged("its kind is unknown");
        }
        return new Upgraded();
    }
}
