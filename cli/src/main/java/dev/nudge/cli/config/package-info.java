/** Reads the configuration file. Every mistake is reported with its line. */
@NullMarked
package dev.nudge.cli.config;

import org.jspecify.annotations.NullMarked;
