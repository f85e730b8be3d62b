package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;

/** The arms of a region or of the band that one request allows. It is never empty. */
sealed interface ArmSet permits BoxArms, CatalogueArms {
    /** How a draw is spread over the set. */
    enum Spread {
        /** More often near the centre, since the edges lose most reward when a peak is inside. */
        CENTRED,
        /** From edge to edge. */
        FLAT
    }

    /** Its most typical arm. */
    Arm centre();

    Arm draw(Spread spread, SeededRandom random);

    /** The probability that {@link #draw} gives an arm, or the density along dimensions with no steps. */
    double chance(Spread spread, Arm arm);

    /** Its count of items or steps, times its extent along other dimensions. Excluded items are still counted. */
    double size();

    /** Any of what {@link #size} counts, with exactly equal chances. */
    Arm drawEqually(SeededRandom random);
}
