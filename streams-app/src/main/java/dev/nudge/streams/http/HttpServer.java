package dev.nudge.streams.http;

import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.http.gateway.Gateway;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import java.nio.channels.SelectableChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.eclipse.jetty.io.SelectorManager;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.IO;

/** Jetty, set up for many waiting requests and for a stop that leaves no client without an answer. */
final class HttpServer {
    private final RequestDrain drain = new RequestDrain();
    private final Set<SelectableChannel> accepted = ConcurrentHashMap.newKeySet();
    private final Javalin server;

    HttpServer(HttpConfig http, Consumer<RoutesConfig> routes) {
        server = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.http.prefer405over404 = true;
            // It is allocated for every answer, and most are small.
            config.http.responseBufferSize = 1024;
            config.jetty.modifyServer(jetty -> jetty.insertHandler(drain));
            config.jetty.addConnector((jetty, settings) -> connector(jetty, settings, http));
            routes.accept(config.routes);
        });
        server.start();
    }

    private ServerConnector connector(Server jetty, HttpConfiguration settings, HttpConfig http) {
        // The cache would take 100 KB of heap for each connection.
        settings.setHeaderCacheSize(0);
        ServerConnector connector = new ServerConnector(jetty, new HttpConnectionFactory(settings));
        connector.setHost(http.host());
        connector.setPort(http.port());
        // With the default of 50, a burst of new clients loses connections and waits a second to try again.
        connector.setAcceptQueueSize(Gateway.MAX_WAITING);
        connector.addEventListener(new SelectorManager.AcceptListener() {
            @Override
            public void onAccepting(SelectableChannel channel) {
                accepted.add(channel);
            }

            @Override
            public void onAcceptFailed(SelectableChannel channel, Throwable cause) {
                accepted.remove(channel);
            }

            @Override
            public void onClosed(SelectableChannel channel) {
                accepted.remove(channel);
            }
        });
        return connector;
    }

    /** @param giveUp answers the requests that are still waiting after a while */
    void stop(Runnable giveUp) {
        drain.await();
        giveUp.run();
        drain.await();
        server.stop();
        // Jetty never closes a connection that it accepted while its selector was stopping, so that client would wait
        // for ever.

        accepted.forEach(IO::close);
    }
}
