package dev.nudge.bandit;

import java.util.List;

/** Arms that are points in a box of real units. */
public record Box(List<Axis> axes) implements ArmSpace {
    public Box {
        axes = List.copyOf(axes);
        if (axes.isEmpty() || axes.size() > MAX_DIMENSIONS) {
            throw new IllegalArgumentException(
                    "arms need 1 to " + MAX_DIMENSIONS + " dimensions, but there are " + axes.size());
        }
    }

    @Override
    public String layout() {
        return axes.toString();
    }
}
