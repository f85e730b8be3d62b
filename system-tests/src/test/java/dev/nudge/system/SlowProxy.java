package dev.nudge.system;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** A port on loopback that accepts connections, and passes nothing on to its target until it is opened. */
final class SlowProxy implements AutoCloseable {
    private final ServerSocket server = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final CountDownLatch open = new CountDownLatch(1);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final int target;

    /** @param address ends in the target's port */
    SlowProxy(String address) throws IOException {
        target = Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
        inBackground(() -> {
            while (true) {
                Socket client = server.accept();
                inBackground(() -> connect(client));
            }
        });
    }

    String address() {
        return "127.0.0.1:" + server.getLocalPort();
    }

    void open() {
        open.countDown();
    }

    private long connect(Socket accepted) throws IOException, InterruptedException {
        open.await();
        try (Socket client = accepted;
                Socket upstream = new Socket(InetAddress.getLoopbackAddress(), target)) {
            inBackground(() -> upstream.getInputStream().transferTo(client.getOutputStream()));
            return client.getInputStream().transferTo(upstream.getOutputStream());
        }
    }

    /** A job ends when one of its sockets is closed, and that is no failure. */
    private void inBackground(Callable<Long> job) {
        Future<?> unused = threads.submit(job);
    }

    @Override
    public void close() throws IOException {
        server.close();
        threads.shutdownNow();
    }
}
