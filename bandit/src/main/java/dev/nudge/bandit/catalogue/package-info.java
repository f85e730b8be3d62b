/** Arms that are items, and the index that finds them by their features. */
@NullMarked
package dev.nudge.bandit.catalogue;

import org.jspecify.annotations.NullMarked;
