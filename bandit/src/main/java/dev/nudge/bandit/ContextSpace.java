package dev.nudge.bandit;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What is known about a request.
 *
 * @param segments the allowed values of each segment, kept in order of name
 */
public record ContextSpace(List<Axis> features, Map<String, List<String>> segments) {
    public static final int MAX_FEATURES = 16;

    public ContextSpace {
        features = List.copyOf(features);
        segments = Collections.unmodifiableMap(new TreeMap<>(segments));
        if (features.size() > MAX_FEATURES) {
            throw new IllegalArgumentException(
                    "a campaign takes at most " + MAX_FEATURES + " features, but there are " + features.size());
        }
    }

    /** The segment value that stands for every value that is not listed, and for a missing one. */
    public static final String ANY_VALUE = "*";

    /** The first few of a list of values, for a message. */
    public static String listed(List<String> values) {
        int shown = Math.min(values.size(), 20);
        return String.join(", ", values.subList(0, shown))
                + (shown < values.size() ? " and " + (values.size() - shown) + " more" : "");
    }
}
