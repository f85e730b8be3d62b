package dev.nudge.sim.load;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.sim.report.Page;
import dev.nudge.sim.report.Plot;
import dev.nudge.sim.report.Series;
import dev.nudge.sim.report.Sheet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;

/** Collects a run's samples, and the service's lag beside them, and draws them. */
public final class LoadReport implements Consumer<Sample>, AutoCloseable {
    /** When a long run has this many, it keeps every second one from then on. */
    private static final int MAX_POINTS = 600;

    /** @param p99 the worst since the point before, so that thinning never hides a stall */
    private record Point(Sample sample, double p99, long lag) {}

    private final Campaign campaign;
    private final Admin admin;
    private final ScheduledExecutorService lagReader = Executors.newSingleThreadScheduledExecutor();
    private final List<Point> points = new ArrayList<>();

    /** -1 until Kafka has answered, which over HTTP it need not. */
    private volatile long lag = -1;

    private long samples;
    private int stride = 1;
    private double worstP99;

    public LoadReport(Campaign campaign, Deployment deployment) {
        this.campaign = campaign;
        this.admin = deployment.admin();
        Future<?> unused = lagReader.scheduleWithFixedDelay(() -> readLag(deployment), 0, 500, TimeUnit.MILLISECONDS);
    }

    private void readLag(Deployment deployment) {
        try {
            lag = GroupOffsets.measure(admin, deployment).lag();
        } catch (KafkaException outage) {
            lag = -1;
        }
    }

    @Override
    public void accept(Sample sample) {
        worstP99 = Math.max(worstP99, sample.latency().p99());
        if (samples++ % stride == 0) {
            points.add(new Point(sample, worstP99, lag));
            worstP99 = 0;
        }
        if (points.size() == MAX_POINTS) {
            for (int i = 0; i < points.size(); i++) {
                Point dropped = points.remove(i);
                Point kept = points.get(i);
                points.set(i, new Point(kept.sample(), Math.max(dropped.p99(), kept.p99()), kept.lag()));
            }
            stride *= 2;
        }
    }

    public Page page(Result result) {
        Sample total = result.total();
        Latency latency = total.latency();
        String unit = Objects.toString(campaign.pricing().currency(), "money units");
        Page page = new Page("Load test of " + campaign.name());
        if (result.generatorLimited()) {
            page.paragraph("The generator itself was the bottleneck, so these figures understate the service.");
        }
        page.sheet(new Sheet(
                List.of(
                        "Rounds",
                        "Seconds",
                        "A second",
                        "p50 ms",
                        "p90 ms",
                        "p99 ms",
                        "p99.9 ms",
                        "Slowest ms",
                        "Regret",
                        "Paid, " + unit),
                List.of(Stream.concat(
                                Stream.of(String.format(Locale.ROOT, "%,d", total.recommendations())),
                                DoubleStream.of(
                                                total.seconds(),
                                                result.roundsPerSecond(),
                                                latency.p50(),
                                                latency.p90(),
                                                latency.p99(),
                                                latency.p999(),
                                                latency.max(),
                                                total.regret(),
                                                total.paidMicros() / 1e6)
                                        .mapToObj(Sheet::number))
                        .toList())));
        page.paragraph(
                "Latency runs from when a context was due to be sent until its committed recommendation arrived.");
        List<Plot> plots = new ArrayList<>();
        plots.add(plot(
                "Throughput",
                "a second",
                rate("contexts sent", 1, Sample::rounds),
                rate("recommendations", 0, Sample::recommendations)));
        // An interval with no answer has no latency. The stall shows in the first one after it.
        List<Point> answered = points.stream()
                .filter(point -> point.sample().latency().max() > 0)
                .toList();
        if (!answered.isEmpty()) {
            plots.add(plot(
                    "Latency",
                    "milliseconds",
                    line("p50", 0, answered, p -> p.sample().latency().p50()),
                    line("p99", 1, answered, Point::p99)));
        }
        List<Point> withLag = points.stream().filter(point -> point.lag() >= 0).toList();
        if (withLag.isEmpty()) {
            page.paragraph("There is no plot of lag, because Kafka did not say how far the service had come.");
        } else {
            plots.add(plot(
                    "Lag", "offsets", line("inputs and hop, not yet committed", 0, withLag, p -> (double) p.lag())));
        }
        plots.add(plot(
                "Regret",
                "in the problem's units",
                line("so far", 0, points, p -> p.sample().regret())));
        plots.add(plot(
                "Spending",
                unit,
                line("accepted offers so far", 0, points, p -> p.sample().paidMicros() / 1e6)));
        return page.plots(plots.toArray(Plot[]::new));
    }

    private static Plot plot(String title, String yLabel, Series... series) {
        return new Plot(title, "seconds", yLabel, List.of(series));
    }

    private static Series line(String name, int colour, List<Point> some, ToDoubleFunction<Point> value) {
        double[] seconds =
                some.stream().mapToDouble(point -> point.sample().seconds()).toArray();
        return new Series(
                name,
                colour,
                Series.Stroke.SOLID,
                seconds,
                some.stream().mapToDouble(value).toArray());
    }

    private Series rate(String name, int colour, ToLongFunction<Sample> count) {
        return line(name, colour, points, point -> {
            int at = points.indexOf(point);
            Sample before = at == 0 ? Sample.START : points.get(at - 1).sample();
            return (count.applyAsLong(point.sample()) - count.applyAsLong(before))
                    / (point.sample().seconds() - before.seconds());
        });
    }

    @Override
    public void close() {
        lagReader.shutdownNow();
        admin.close(Duration.ZERO);
    }
}
