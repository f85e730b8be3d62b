package dev.nudge.bandit.lift;

/** An estimate, and the range that holds the true value. */
public record Interval(double estimate, double low, double high) {}
