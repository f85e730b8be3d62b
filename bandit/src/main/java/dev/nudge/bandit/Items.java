package dev.nudge.bandit;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Arms that are names, with no order and no features. What is learned of one stays with its name. */
public record Items(List<String> names) implements ArmSpace {
    public static final int MAX_ITEMS = 1000;
    public static final int MAX_NAME_LENGTH = 256;

    public Items {
        names = List.copyOf(names);
        if (names.isEmpty() || names.size() > MAX_ITEMS) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "items takes 1 to %,d names, but there are %,d%s",
                    MAX_ITEMS,
                    names.size(),
                    names.isEmpty() ? "" : "; use a catalogue for more"));
        }
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (name.isBlank() || name.length() > MAX_NAME_LENGTH) {
                throw new IllegalArgumentException("an item's name must have 1 to " + MAX_NAME_LENGTH + " characters");
            }
            if (!seen.add(name)) {
                throw new IllegalArgumentException("the item '" + name + "' is listed twice");
            }
        }
    }

    @Override
    public List<Axis> axes() {
        return List.of();
    }

    /** The names are left out, so that the list may change with no reset. */
    @Override
    public String layout() {
        return "items";
    }

    @Override
    public Arm arm(Map<String, Double> values, @Nullable String item) {
        if (item == null || !names.contains(item)) {
            throw new IllegalArgumentException(
                    (item == null ? "the item is missing" : "the item '" + item + "' is unknown") + "; the items are "
                            + ContextSpace.listed(names));
        }
        return new Arm(new double[0], item);
    }

    @Override
    public boolean hasAny(Allowed allowed) {
        return !names.stream().allMatch(allowed::excludes);
    }
}
