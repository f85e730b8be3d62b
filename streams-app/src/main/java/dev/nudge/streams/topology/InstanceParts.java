package dev.nudge.streams.topology;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/** What all tasks of one instance share. */
public record InstanceParts(
        Deployment deployment, Campaigns campaigns, EventSerdes events, RegistryWait registry, PipelineMeters meters) {

    Outputs outputs(String processor, ProcessorContext<byte[], byte[]> task) {
        return new Outputs(processor, task, deployment, events, meters::deadLetter);
    }
}
