package dev.nudge.events;

import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * The base of the generated classes. Avro refuses those until it is told to trust them, even in a builder. Telling it
 * here, before any of them can be used, spares users a flag.
 */
public abstract class Event extends SpecificRecordBase {
    static {
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(Event.class.getPackageName())));
    }

    Event() {}
}
