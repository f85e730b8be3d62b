package dev.nudge.streams.settings;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/**
 * One record of the settings topic: an instance started with these settings, or a campaign was reset to them.
 */
public record SettingsEntry(String campaign, boolean reset, Layout layout, long budgetMicros) {
    private static final int VERSION = 1;

    public byte[] encode() {
        ByteWriter out = new ByteWriter().tag(VERSION).text(campaign).flag(reset);
        layout.write(out);
        return out.number(budgetMicros).bytes();
    }

    public static SettingsEntry decode(byte[] bytes) {
        return ByteReader.read(
                "a record of the settings topic",
                VERSION,
                bytes,
                in -> new SettingsEntry(in.text(), in.flag(), Layout.read(in), in.number()));
    }
}
