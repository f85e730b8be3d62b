package dev.nudge.streams.topology;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.streams.expiry.ChangelogPurger;
import dev.nudge.streams.learning.LearnerMemory;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/**
 * What all tasks of one instance share.
 *
 * @param catchUp brings the campaigns up to the end of the settings topic
 * @param upgraded whether every instance reads format 2, so that it may be written
 * @param replyPartitions of the replies topic; 0 while there is none to use
 */
public record InstanceParts(
        Deployment deployment,
        Campaigns campaigns,
        EventSerdes events,
        RegistryWait registry,
        PipelineMeters meters,
        LearnerMemory memory,
        BooleanSupplier upgraded,
        Runnable catchUp,
        IntSupplier replyPartitions,
        ChangelogPurger changelogs) {

    Outputs outputs(String processor, ProcessorContext<byte[], byte[]> task) {
        return new Outputs(processor, task, deployment, events, meters::deadLetter);
    }
}
