package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One cell's arms when they are {@link Items}: each name is an arm. The tried names keep their numbers, whatever becomes
 * of the list, and the numbers after theirs stand for the places in today's list.
 */
public final class NameCover implements Cover {
    private static final byte VERSION = 1;

    /** Above the keys of the arms' statistics. */
    private static final long FIRST_KEY = 1L << 32;

    private final List<String> listed;
    private final List<String> tried = new ArrayList<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    private final BitSet removed = new BitSet();
    private long nameBytes;
    private int saved;

    public NameCover(Items items) {
        this.listed = items.names();
    }

    @Override
    public int size() {
        return tried.size() + listed.size();
    }

    @Override
    public boolean isPlayable(int number, Allowed allowed) {
        boolean speaks = number < tried.size() ? !removed.get(number) : !numbers.containsKey(item(number));
        return speaks && !allowed.excludes(item(number));
    }

    @Override
    public Arm arm(int number, Allowed allowed) {
        return new Arm(new double[0], item(number));
    }

    @Override
    public String item(int number) {
        return number < tried.size() ? tried.get(number) : listed.get(number - tried.size());
    }

    @Override
    public int number(Arm arm) {
        Integer number = numbers.get(arm.item());
        return number != null ? number : add(Objects.requireNonNull(arm.item(), "the arm names no item"));
    }

    @Override
    public double[] corner(int number, boolean upper) {
        return new double[0];
    }

    @Override
    public long heapBytes() {
        return 250 + 90L * tried.size() + nameBytes;
    }

    @Override
    public void save(Learner.Entries entries) {
        for (; saved < tried.size(); saved++) {
            entries.put(
                    FIRST_KEY + saved,
                    new EntryWriter(VERSION).putText(tried.get(saved)).bytes());
        }
    }

    @Override
    public boolean restore(long key, byte[] value) {
        if (key < FIRST_KEY) {
            return false;
        }
        StoredEntry entry = new StoredEntry("an item's name", key, value, VERSION);
        String name = entry.text();
        entry.end();
        entry.require(key == FIRST_KEY + tried.size() && !numbers.containsKey(name));
        saved = add(name) + 1;
        return true;
    }

    private int add(String name) {
        int number = tried.size();
        tried.add(name);
        numbers.put(name, number);
        removed.set(number, !listed.contains(name));
        nameBytes += name.length();
        return number;
    }
}
