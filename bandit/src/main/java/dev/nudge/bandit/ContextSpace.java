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
}
