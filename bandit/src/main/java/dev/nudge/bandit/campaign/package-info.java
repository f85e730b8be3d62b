/** A campaign, its grid of cells and its prices. */
@NullMarked
package dev.nudge.bandit.campaign;

import org.jspecify.annotations.NullMarked;
