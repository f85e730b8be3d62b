package dev.nudge.sandbox;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Serves {@link RegistryApi} on a loopback port. */
public final class Registry implements AutoCloseable {
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(4);

    /** A port of 0 picks a free one. */
    public Registry(Path file, int port) {
        RegistryApi api = new RegistryApi(file);
        try {
            server = HttpServer.create(new InetSocketAddress(Ports.HOST, port), 0);
        } catch (IOException e) {
            throw new SandboxException("cannot use port " + port + " for the registry: " + e.getMessage(), e);
        }
        server.createContext("/", api);
        server.setExecutor(threads);
        server.start();
    }

    public String url() {
        return "http://" + Ports.HOST + ":" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
