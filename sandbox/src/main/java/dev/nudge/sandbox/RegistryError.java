package dev.nudge.sandbox;

/** A refusal, with the code that Confluent's registry gives it. The first three digits are the HTTP status. */
final class RegistryError extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int code;

    RegistryError(int code, String message) {
        super(message);
        this.code = code;
    }

    int code() {
        return code;
    }

    int status() {
        return code < 1000 ? code : code / 100;
    }
}
