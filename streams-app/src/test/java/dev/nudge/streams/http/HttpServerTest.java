package dev.nudge.streams.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.sandbox.Ports;
import dev.nudge.streams.config.HttpConfig;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HttpServerTest {
    private static final byte[] REQUEST =
            "POST / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 2\r\n\r\n{}".getBytes(UTF_8);

    @Test
    void aClientThatConnectsDuringAStopIsNeverLeftWaiting() throws Exception {
        ExecutorService clients = Executors.newFixedThreadPool(8);
        try {
            for (int stop = 0; stop < 40; stop++) {
                int port = Ports.free();
                HttpServer server = new HttpServer(
                        new HttpConfig("127.0.0.1", port, "", "", "", ""),
                        routes -> routes.post("/", request -> request.result(request.body())));
                CountDownLatch busy = new CountDownLatch(20);
                List<Future<Boolean>> hung = Stream.generate(() -> clients.submit(() -> hangsAtLast(port, busy)))
                        .limit(8)
                        .toList();
                busy.await();
                server.stop(() -> {});
                for (Future<Boolean> client : hung) {
                    assertThat(client.get())
                            .as("a client hangs at stop %d", stop)
                            .isFalse();
                }
            }
        } finally {
            clients.shutdownNow();
        }
    }

    /** Makes one connection after another until the port is closed. */
    private static boolean hangsAtLast(int port, CountDownLatch busy) throws IOException {
        while (true) {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                socket.setSoTimeout(10_000);
                socket.getOutputStream().write(REQUEST);
                socket.getInputStream().readAllBytes();
                busy.countDown();
            } catch (SocketTimeoutException hung) {
                return true;
            } catch (ConnectException closed) {
                return false;
            } catch (SocketException reset) {
                // The client knows to try again.
            }
        }
    }
}
