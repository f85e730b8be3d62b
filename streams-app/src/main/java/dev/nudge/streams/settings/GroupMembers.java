package dev.nudge.streams.settings;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.StreamsGroupMemberDescription;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.streams.StreamsConfig;

/**
 * The instances that are in the consumer group now. Each puts its id and its format version in its client id, and an
 * instance of the first release is known by the lack of them.
 *
 * @param instances the ids of those that read format 2
 */
public record GroupMembers(Set<String> instances, boolean anyOfFirstRelease) {
    private static final Pattern MARK = Pattern.compile("-([0-9a-f]{12})-format\\d+-");

    public static String newInstanceId() {
        return UUID.randomUUID().toString().substring(24);
    }

    public static String clientId(Deployment deployment, String instanceId) {
        return deployment.kafka().getOrDefault(StreamsConfig.CLIENT_ID_CONFIG, deployment.name()) + "-" + instanceId
                + "-format2";
    }

    public static GroupMembers of(Deployment deployment, Admin admin) {
        List<Matcher> marks = clientIds(deployment, admin).map(MARK::matcher).toList();
        List<String> ids =
                marks.stream().filter(Matcher::find).map(mark -> mark.group(1)).toList();
        return new GroupMembers(Set.copyOf(ids), ids.size() < marks.size());
    }

    private static Stream<String> clientIds(Deployment deployment, Admin admin) {
        List<String> group = List.of(deployment.name());
        try {
            if ("streams".equalsIgnoreCase(deployment.kafka().get(StreamsConfig.GROUP_PROTOCOL_CONFIG))) {
                return Cluster.await(admin.describeStreamsGroups(group).all()).values().stream()
                        .flatMap(description -> description.members().stream())
                        .map(StreamsGroupMemberDescription::clientId);
            }
            return Cluster.await(admin.describeConsumerGroups(group).all()).values().stream()
                    .flatMap(description -> description.members().stream())
                    .map(MemberDescription::clientId);
        } catch (GroupIdNotFoundException neverRan) {
            return Stream.empty();
        }
    }
}
