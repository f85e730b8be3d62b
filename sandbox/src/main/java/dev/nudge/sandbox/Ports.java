package dev.nudge.sandbox;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Loopback ports. */
public final class Ports {
    static final String HOST = "127.0.0.1";

    /** Systems hand out the ports above this range by themselves, so one of those could be taken before it is used. */
    private static final int FIRST = 12_000;

    private static final int COUNT = 20_000;

    private static final AtomicInteger NEXT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(COUNT));

    private Ports() {}

    /** A port that nothing listens on just now, and that this process has not lately been given. */
    public static int free() {
        for (int tries = 1; ; tries++) {
            try {
                return checked(FIRST + Math.floorMod(NEXT.getAndIncrement(), COUNT), "a server");
            } catch (SandboxException taken) {
                if (tries == COUNT) {
                    throw taken;
                }
            }
        }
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
