package dev.nudge.bandit.campaign;

import java.util.List;

/**
 * A square of the context grid within one combination of segments.
 *
 * @param segments one value for each segment, in order of segment name
 * @param square its number in the grid, with the last feature changing fastest
 */
public record Cell(List<String> segments, int square) {
    /** The name that events carry, such as {@code Oslo/2}. */
    public String id() {
        StringBuilder id = new StringBuilder();
        for (String segment : segments) {
            id.append(segment.replace("%", "%25").replace("/", "%2F")).append('/');
        }
        return id.append(square).toString();
    }
}
