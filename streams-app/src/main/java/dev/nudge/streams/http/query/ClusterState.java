package dev.nudge.streams.http.query;

import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.Store;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.HostInfo;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads any partition's stores, on this instance or on the one that owns it. Raw entries are all that instances ask of
 * each other, so every query is written once, as if the state were local.
 */
public final class ClusterState {
    public static final String ROUTE = "/internal/state";

    private static final Logger LOG = LoggerFactory.getLogger(ClusterState.class);
    private static final int VERSION = 1;
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** The entries of the partitions that answered. */
    record Gathered(List<KeyValue<Bytes, byte[]>> entries, boolean partial) {}

    private final KafkaStreams streams;
    private final String hopTopic;
    private final int partitions;
    private final HostInfo self;
    private final String token;
    /** The instances whose failure has been logged. */
    private final Set<HostInfo> silent = ConcurrentHashMap.newKeySet();

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();

    public ClusterState(KafkaStreams streams, String hopTopic, int partitions, HttpConfig http) {
        this.streams = streams;
        this.hopTopic = hopTopic;
        this.partitions = partitions;
        this.self = HostInfo.buildFromEndpoint(http.advertisedAddress());
        this.token = http.token();
    }

    /** @throws HttpProblem 503 if the partition's owner does not answer */
    List<KeyValue<Bytes, byte[]>> read(Store store, int partition, KeyRange keys, int limit) {
        return start(store, partition, keys, limit).join().orElseThrow(() -> unavailable(partition));
    }

    byte @Nullable [] get(Store store, int partition, Bytes key) {
        List<KeyValue<Bytes, byte[]>> found = read(store, partition, KeyRange.of(key), 1);
        return found.isEmpty() ? null : found.get(0).value;
    }

    Gathered readAll(Store store, KeyRange keys) {
        List<Optional<List<KeyValue<Bytes, byte[]>>>> answers = IntStream.range(0, partitions)
                .mapToObj(partition -> start(store, partition, keys, Integer.MAX_VALUE))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        return new Gathered(
                answers.stream().flatMap(Optional::stream).flatMap(List::stream).toList(),
                answers.stream().anyMatch(Optional::isEmpty));
    }

    /** Each instance's address, with the partitions that it owns. */
    Map<HostInfo, List<Integer>> owners() {
        Map<HostInfo, List<Integer>> owners = new HashMap<>();
        if (streams.state().isRunningOrRebalancing()) {
            for (StreamsMetadata instance : streams.metadataForAllStreamsClients()) {
                owners.put(
                        instance.hostInfo(),
                        instance.topicPartitions().stream()
                                .filter(owned -> owned.topic().equals(hopTopic))
                                .map(TopicPartition::partition)
                                .sorted()
                                .toList());
            }
        }
        return owners;
    }

    /** Answers another instance. */
    public byte[] serve(byte[] question) {
        List<KeyValue<Bytes, byte[]>> entries;
        try {
            entries = ByteReader.read("the request", VERSION, question, in -> {
                Store store = in.choice(Store.values());
                int partition = (int) in.number();
                KeyRange keys = new KeyRange(Bytes.wrap(in.block()), Bytes.wrap(in.block()));
                return local(store, partition, keys, (int) in.number()).orElseThrow(() -> unavailable(partition));
            });
        } catch (StoredFormatException e) {
            throw new HttpProblem(400, e.getMessage());
        }
        ByteWriter out = new ByteWriter().tag(VERSION).number(entries.size());
        entries.forEach(entry -> out.block(entry.key.get()).block(entry.value));
        return out.bytes();
    }

    private CompletableFuture<Optional<List<KeyValue<Bytes, byte[]>>>> start(
            Store store, int partition, KeyRange keys, int limit) {
        HostInfo owner = owners().entrySet().stream()
                .filter(instance -> instance.getValue().contains(partition))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(self);
        if (owner.equals(self)) {
            return CompletableFuture.completedFuture(local(store, partition, keys, limit));
        }
        ByteWriter question = new ByteWriter().tag(VERSION).tag(store.ordinal()).number(partition);
        question.block(keys.first().get()).block(keys.last().get()).number(limit);
        String host = owner.host().contains(":") ? "[" + owner.host() + "]" : owner.host();
        return CompletableFuture.completedFuture("http://" + host + ":" + owner.port() + ROUTE)
                .thenCompose(url ->
                        client.sendAsync(request(url, question.bytes()), HttpResponse.BodyHandlers.ofByteArray()))
                .handle((response, failure) -> {
                    if (failure == null && response.statusCode() == 200) {
                        silent.remove(owner);
                        return Optional.of(entries(response.body()));
                    }
                    // A 503 only says that the partition is on the move.
                    if ((failure != null || response.statusCode() != 503) && silent.add(owner)) {
                        LOG.warn(
                                "The instance at {}:{} does not answer queries ({}). If it is up, check its http.advertised, and that all instances have the same http.token",
                                host,
                                owner.port(),
                                failure == null ? "status " + response.statusCode() : failure.getCause());
                    }
                    return Optional.empty();
                });
    }

    private HttpRequest request(String url, byte[] question) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                .timeout(TIMEOUT)
                .POST(HttpRequest.BodyPublishers.ofByteArray(question));
        return (token.isEmpty() ? request : request.header("Authorization", "Bearer " + token)).build();
    }

    private static List<KeyValue<Bytes, byte[]>> entries(byte[] answer) {
        return ByteReader.read(
                "another instance's answer",
                VERSION,
                answer,
                in -> IntStream.range(0, in.length())
                        .mapToObj(i -> KeyValue.pair(Bytes.wrap(in.block()), in.block()))
                        .toList());
    }

    private Optional<List<KeyValue<Bytes, byte[]>>> local(Store store, int partition, KeyRange keys, int limit) {
        try {
            ReadOnlyKeyValueStore<Bytes, byte[]> found = streams.store(StoreQueryParameters.fromNameAndType(
                            store.storeName(), QueryableStoreTypes.<Bytes, byte[]>keyValueStore())
                    .withPartition(partition));
            return Optional.of(keys.read(found, limit));
        } catch (InvalidStateStoreException | IllegalStateException movingOrClosed) {
            return Optional.empty();
        }
    }

    private static HttpProblem unavailable(int partition) {
        return new HttpProblem(
                503, "partition " + partition + " is being moved in a rebalance, or its instance does not answer");
    }
}
