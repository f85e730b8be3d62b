/** The HTTP API, the metrics and the dashboard. {@link dev.nudge.streams.http.HttpApi} lists the routes. */
@NullMarked
package dev.nudge.streams.http;

import org.jspecify.annotations.NullMarked;
