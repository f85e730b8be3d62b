package dev.nudge.audit;

import org.apache.avro.specific.SpecificRecord;

/**
 * An event as the audit found it.
 *
 * @param timestamp of the record; for an input, when Kafka appended it
 * @param settled an output from before the audit began, or an input that the pipeline had taken by then. A later record
 *     can explain a settled one, but nothing is expected to explain it.
 * @param deadLetter for an input, the code with which it was refused; empty if it was not
 */
record Seen<T extends SpecificRecord>(
        T event, int partition, long offset, long timestamp, boolean settled, String deadLetter) {}
