/** What both policies need: seeded random numbers, and the reading and writing of stored entries. */
@NullMarked
package dev.nudge.bandit.internal;

import org.jspecify.annotations.NullMarked;
