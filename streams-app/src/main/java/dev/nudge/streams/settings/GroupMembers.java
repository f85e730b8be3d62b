package dev.nudge.streams.settings;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.streams.StreamsConfig;

/**
 * The instances that are in the consumer group now. Each puts its format version in its client id, and an instance of the
 * first release is known by the lack of it.
 *
 * @param instances the ids of those that read format 2
 */
public record GroupMembers(Set<String> instances, boolean anyOfFirstRelease) {
    private static final Pattern MARK = Pattern.compile("-([0-9a-f]{12})-format\\d+-");

    /** One stream thread. A broker keeps the first client id of a static member, however often it is restarted. */
    private record Member(String clientId, Optional<String> staticId) {
        Optional<String> instance() {
            Matcher mark = MARK.matcher(clientId);
            return mark.find()
                    ? Optional.of(staticId.map(GroupMembers::withoutThread).orElse(mark.group(1)))
                    : Optional.empty();
        }
    }

    /** How a starting instance is known: by its {@code group.instance.id}, or else by a part of its client id. */
    public record Identity(String instance, String clientId) {
        public static Identity fresh(Deployment deployment) {
            String random = UUID.randomUUID().toString().substring(24);
            String prefix = deployment.kafka().getOrDefault(StreamsConfig.CLIENT_ID_CONFIG, deployment.name());
            return new Identity(staticId(deployment).orElse(random), prefix + "-" + random + "-format2");
        }
    }

    public static GroupMembers of(Deployment deployment, Admin admin) {
        List<Optional<String>> instances =
                members(deployment, admin).map(Member::instance).toList();
        return new GroupMembers(
                instances.stream().flatMap(Optional::stream).collect(Collectors.toSet()),
                instances.contains(Optional.empty()));
    }

    /** A static member that took the place of a released one would be taken for it, and the upgrade would never end. */
    public static void removeReleasedPredecessor(Deployment deployment, Admin admin) {
        Optional<String> own = staticId(deployment);
        List<MemberToRemove> stale = own.isEmpty()
                ? List.of()
                : members(deployment, admin)
                        .filter(member -> member.instance().isEmpty()
                                && member.staticId()
                                        .map(GroupMembers::withoutThread)
                                        .equals(own))
                        .map(member -> new MemberToRemove(member.staticId().orElseThrow()))
                        .toList();
        try {
            if (!stale.isEmpty()) {
                Cluster.await(admin.removeMembersFromConsumerGroup(
                                deployment.name(), new RemoveMembersFromConsumerGroupOptions(stale))
                        .all());
            }
        } catch (UnknownMemberIdException leftMeanwhile) {
            // That is what was wanted.
        }
    }

    private static Optional<String> staticId(Deployment deployment) {
        return Stream.of("main.consumer.", "consumer.", "")
                .map(prefix -> deployment.kafka().get(prefix + ConsumerConfig.GROUP_INSTANCE_ID_CONFIG))
                .filter(Objects::nonNull)
                .findFirst();
    }

    private static String withoutThread(String staticId) {
        return staticId.replaceFirst("-\\d+$", "");
    }

    private static Stream<Member> members(Deployment deployment, Admin admin) {
        List<String> group = List.of(deployment.name());
        try {
            if ("streams".equalsIgnoreCase(deployment.kafka().get(StreamsConfig.GROUP_PROTOCOL_CONFIG))) {
                return Cluster.await(admin.describeStreamsGroups(group).all()).values().stream()
                        .flatMap(description -> description.members().stream())
                        .map(member -> new Member(member.clientId(), member.instanceId()));
            }
            return Cluster.await(admin.describeConsumerGroups(group).all()).values().stream()
                    .flatMap(description -> description.members().stream())
                    .map(member -> new Member(member.clientId(), member.groupInstanceId()));
        } catch (GroupIdNotFoundException neverRan) {
            return Stream.empty();
        }
    }
}
