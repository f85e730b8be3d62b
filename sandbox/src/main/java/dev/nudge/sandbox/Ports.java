package dev.nudge.sandbox;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Loopback ports. */
public final class Ports {
    static final String HOST = "127.0.0.1";

    private Ports() {}

    /** A port that nothing listens on just now. */
    public static int free() {
        return checked(0, "a server");
    }

    /** Kafka ends the whole process when it cannot bind, so a port is tried first. 0 picks a free one. */
    static int checked(int port, String user) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(HOST, port));
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new SandboxException(
                    "cannot use port " + port + " for " + user + " (" + e.getMessage()
                            + "); stop what is using it, or choose another port",
                    e);
        }
    }
}
