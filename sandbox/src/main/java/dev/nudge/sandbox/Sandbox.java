package dev.nudge.sandbox;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A broker and a registry over one folder, which keeps their topics and schemas between runs. */
public final class Sandbox implements AutoCloseable {
    private static final String VERSION = "1";

    private final FileChannel lock;
    private final Registry registry;
    private final Broker broker;

    /** Starts both. A port of 0 picks a free one. */
    public Sandbox(Path folder, int port, int registryPort) {
        Ports.checked(port, "the broker");
        Ports.checked(registryPort, "the registry");
        lock = claim(folder);
        registry = new Registry(folder.resolve("schemas.json"), registryPort);
        try {
            broker = new Broker(folder.resolve("kafka"), port, Map.of());
        } catch (RuntimeException e) {
            registry.close();
            release();
            throw e;
        }
    }

    public String bootstrapServers() {
        return broker.bootstrapServers();
    }

    public String registryUrl() {
        return registry.url();
    }

    /** The Kafka and registry settings that point a client here. */
    public Map<String, String> clientSettings() {
        return Map.of("bootstrap.servers", bootstrapServers(), "schema.registry.url", registryUrl());
    }

    private static FileChannel claim(Path folder) {
        try {
            Path version = Files.createDirectories(folder).resolve("sandbox-version");
            if (!Files.exists(version)) {
                Files.writeString(version, VERSION + "\n");
            } else if (!Files.readString(version).strip().equals(VERSION)) {
                throw new SandboxException(folder + " was written by a later release; use that one, or another folder");
            }
            FileChannel channel = FileChannel.open(folder.resolve("sandbox-lock"), CREATE, WRITE);
            if (!tryLock(channel)) {
                channel.close();
                throw new SandboxException("another sandbox is using " + folder + "; stop it, or use another folder");
            }
            return channel;
        } catch (IOException e) {
            throw new SandboxException("cannot keep data in " + folder + "; it must be a folder that you can write", e);
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    private void release() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        registry.close();
        broker.close();
        release();
    }
}
