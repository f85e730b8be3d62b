/** The demo's campaigns and its summary. */
@NullMarked
package dev.nudge.cli.demo;

import org.jspecify.annotations.NullMarked;
