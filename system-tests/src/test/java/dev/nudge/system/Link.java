package dev.nudge.system;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** A port on loopback that passes connections on to another, and can break them as a network does. */
final class Link implements AutoCloseable {
    private static final short END_TRANSACTION = 26;

    /** What is held back arrives when the link is mended, as with TCP. */
    enum State {
        WHOLE,
        CUT,
        CUT_OUTWARD,
        CUT_BACKWARD,
        SLOW,
        LOSES_COMMIT_REPLIES
    }

    private final ServerSocket server = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger lostReplies = new AtomicInteger();
    private final int target;
    private final boolean carriesKafka;
    private State state = State.WHOLE;

    /** @param carriesKafka whether it may look for commits in the requests */
    Link(int target, boolean carriesKafka) throws IOException {
        this.target = target;
        this.carriesKafka = carriesKafka;
        inBackground(() -> {
            while (true) {
                Socket client = server.accept();
                inBackground(() -> connect(client));
            }
        });
    }

    /** @param address ends in the target's port */
    static Link cut(String address) throws IOException {
        Link link = new Link(Integer.parseInt(address.substring(address.lastIndexOf(':') + 1)), false);
        link.set(State.CUT);
        return link;
    }

    int port() {
        return server.getLocalPort();
    }

    String address() {
        return "127.0.0.1:" + port();
    }

    synchronized void set(State next) {
        state = next;
        notifyAll();
    }

    int lostReplies() {
        return lostReplies.get();
    }

    private Void connect(Socket accepted) throws IOException, InterruptedException {
        try (Socket client = accepted) {
            pass(State.CUT_OUTWARD);
            try (Socket upstream = new Socket(InetAddress.getLoopbackAddress(), target)) {
                client.setTcpNoDelay(true);
                upstream.setTcpNoDelay(true);
                AtomicBoolean losesReply = new AtomicBoolean();
                inBackground(() -> copyReplies(upstream, client, losesReply));
                copyRequests(client, upstream, losesReply);
                return null;
            }
        }
    }

    private void copyRequests(Socket client, Socket upstream, AtomicBoolean losesReply)
            throws IOException, InterruptedException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(client.getInputStream()));
        for (byte[] request = next(in, carriesKafka); request.length > 0; request = next(in, carriesKafka)) {
            if (pass(State.CUT_OUTWARD) == State.LOSES_COMMIT_REPLIES
                    && carriesKafka
                    && ByteBuffer.wrap(request).getShort(Integer.BYTES) == END_TRANSACTION) {
                losesReply.set(true);
            }
            upstream.getOutputStream().write(request);
        }
    }

    private Void copyReplies(Socket upstream, Socket client, AtomicBoolean losesReply)
            throws IOException, InterruptedException {
        try (client) {
            DataInputStream in = new DataInputStream(upstream.getInputStream());
            for (byte[] reply = next(in, false); reply.length > 0; reply = next(in, false)) {
                if (losesReply.get()) {
                    lostReplies.incrementAndGet();
                    break;
                }
                pass(State.CUT_BACKWARD);
                client.getOutputStream().write(reply);
            }
            return null;
        }
    }

    /** One request of Kafka's with its length in front, or else whatever has come. It is empty at the end. */
    private static byte[] next(DataInputStream in, boolean framed) throws IOException {
        if (framed) {
            int length = in.readInt();
            return ByteBuffer.allocate(Integer.BYTES + length)
                    .putInt(length)
                    .put(in.readNBytes(length))
                    .array();
        }
        int first = in.read();
        if (first < 0) {
            return new byte[0];
        }
        byte[] rest = in.readNBytes(in.available());
        return ByteBuffer.allocate(1 + rest.length).put((byte) first).put(rest).array();
    }

    /** Waits as long as the link holds one direction back. */
    private State pass(State oneWayCut) throws InterruptedException {
        State now;
        synchronized (this) {
            while (state == State.CUT || state == oneWayCut) {
                wait();
            }
            now = state;
        }
        if (now == State.SLOW) {
            Thread.sleep(150);
        }
        return now;
    }

    /** A job ends when one of its sockets is closed, and that is no failure. */
    private void inBackground(Callable<Void> job) {
        Future<?> unused = threads.submit(job);
    }

    @Override
    public void close() throws IOException {
        server.close();
        threads.shutdownNow();
    }
}
