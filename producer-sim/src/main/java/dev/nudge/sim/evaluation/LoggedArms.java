package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** What a log's propensities are chances of, so that another policy's chances can be given on the same scale. */
sealed interface LoggedArms {
    /** The arms that a fresh policy may choose from. */
    ArmSpace space();

    /** The chance of any one arm under a policy that draws evenly. */
    double evenChance();

    /**
     * The chance of the logged arm under a policy that wants the target.
     *
     * @param window how far apart two continuous arms may be to count as one: twice the distance, as a share of the range
     */
    double chance(Arm target, Arm logged, double window);

    /** The arm of the log that stands for a wanted one. */
    default Arm nearest(Arm wanted) {
        return wanted;
    }

    private static boolean same(Arm one, Arm other) {
        return one.item() != null ? one.item().equals(other.item()) : Arrays.equals(one.values(), other.values());
    }

    /** Items, or a box with steps in every dimension. A propensity is a probability. */
    record Discrete(ArmSpace space, double count) implements LoggedArms {
        @Override
        public double evenChance() {
            return 1 / count;
        }

        @Override
        public double chance(Arm target, Arm logged, double window) {
            return same(target, logged) ? 1 : 0;
        }
    }

    /** The {@code uniform} policy plays one arm for each of its squares. A propensity is the square's probability. */
    record Squares(ArmSpace space, int count, List<Arm> played) implements LoggedArms {
        @Override
        public double evenChance() {
            return 1.0 / count;
        }

        @Override
        public double chance(Arm target, Arm logged, double window) {
            return same(target, logged) ? 1 : 0;
        }

        @Override
        public Arm nearest(Arm wanted) {
            return Collections.min(
                    played, Comparator.comparingDouble(arm -> same(wanted, arm) ? -1 : squaredDistance(wanted, arm)));
        }

        private double squaredDistance(Arm one, Arm other) {
            double sum = 0;
            for (int i = 0; i < one.values().length; i++) {
                Axis axis = space.axes().get(i);
                double apart = axis.toUnit(one.values()[i]) - axis.toUnit(other.values()[i]);
                sum += apart * apart;
            }
            return sum;
        }
    }

    /**
     * A box with a dimension that has no steps. A propensity is a density over the unit cube of such dimensions, times
     * the probability of the steps in any others. No log holds the very arm
     * that is wanted, so the target is spread evenly over a window around it.
     */
    record Continuous(Box space) implements LoggedArms {
        @Override
        public double evenChance() {
            return space.axes().stream()
                    .filter(axis -> axis.step() > 0)
                    .mapToDouble(axis -> 1.0 / axis.levels())
                    .reduce(1, (a, b) -> a * b);
        }

        @Override
        public double chance(Arm target, Arm logged, double window) {
            double density = 1;
            for (int i = 0; i < space.axes().size(); i++) {
                Axis axis = space.axes().get(i);
                if (axis.step() > 0) {
                    density *= axis.nearestLevel(target.values()[i]) == axis.nearestLevel(logged.values()[i]) ? 1 : 0;
                } else {
                    double centre = axis.toUnit(target.values()[i]);
                    double low = Math.max(0, centre - window / 2);
                    double high = Math.min(1, centre + window / 2);
                    double place = axis.toUnit(logged.values()[i]);
                    density *= place >= low && place <= high ? 1 / (high - low) : 0;
                }
            }
            return density;
        }

        /** It takes in a share of 2·rows^(−1/3) of the box, which shrinks its bias at the same rate as its noise. */
        double window(int rows) {
            long dimensions =
                    space.axes().stream().filter(axis -> axis.step() == 0).count();
            return Math.pow(Math.min(0.5, 2 / Math.cbrt(rows)), 1.0 / dimensions);
        }
    }
}
