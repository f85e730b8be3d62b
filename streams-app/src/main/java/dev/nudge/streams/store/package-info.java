/** The state stores, and the encoding that every stored format uses. */
@NullMarked
package dev.nudge.streams.store;

import org.jspecify.annotations.NullMarked;
