/** Everything that Nudge stores, in RocksDB or in its internal topics. Each format starts with its version. */
@NullMarked
package dev.nudge.streams.state;

import org.jspecify.annotations.NullMarked;
