/** Each partition's totals, terms and history. */
@NullMarked
package dev.nudge.streams.ledger;

import org.jspecify.annotations.NullMarked;
