package dev.nudge.schemas;

import org.apache.kafka.common.errors.RetriableException;

/** The Schema Registry gave no usable answer. That says nothing about the record, so try it again later. */
public final class RegistryUnavailableException extends RetriableException {
    private static final long serialVersionUID = 1;

    public RegistryUnavailableException(String message) {
        super(message);
    }
}
