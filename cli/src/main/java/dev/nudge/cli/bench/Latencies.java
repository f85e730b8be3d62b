package dev.nudge.cli.bench;

import dev.nudge.cluster.Cluster;
import dev.nudge.sim.load.Latency;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Times a job from context to committed answer, at a fixed rate. */
final class Latencies {
    static final int RATE = 1000;

    private static final int MAX_WARM_UPS = 12;
    private static final int WARM_UP_AGENTS = 100;
    private static final int NOTICEABLE_PERCENT = 3;

    private final World world;
    private final int seconds;
    private final Consumer<String> progress;

    Latencies(World world, int seconds, Consumer<String> progress) {
        this.world = world;
        this.seconds = seconds;
        this.progress = progress;
    }

    /**
     * On a small machine the compiler takes a whole core at first, so the warm-up lasts until it has calmed down. Its
     * agents wait their turn, since a fixed rate would only pile up behind cold code.
     */
    Latency warmAndTime(Supplier<Transport> connect) {
        for (int i = 0; i < Math.min(MAX_WARM_UPS, seconds); i++) {
            long compiledBefore = compilerMillis();
            long start = System.nanoTime();
            play(Load.closedLoop((long) RATE * Math.min(seconds, 15) / 3, WARM_UP_AGENTS), connect);
            if (10 * (compilerMillis() - compiledBefore) < (System.nanoTime() - start) / 1_000_000) {
                break;
            }
        }
        return time(RATE, connect);
    }

    /** Half of the rate goes each way at the same time, so both meet the same commits and the same busy cores. */
    List<Latency> sideBySide(Supplier<Transport> one, Supplier<Transport> other) {
        FutureTask<Latency> first = new FutureTask<>(() -> play(atRate(RATE / 2), one));
        new Thread(first, "nudge-bench").start();
        Latency second = time(RATE / 2, other);
        return List.of(Cluster.await(first), second);
    }

    private Latency time(int rate, Supplier<Transport> connect) {
        Machine.Ticks before = Machine.Ticks.now();
        Latency latency = play(atRate(rate), connect);
        long stolen = Math.round(100 * Machine.Ticks.now().stolenShareSince(before));
        if (stolen >= NOTICEABLE_PERCENT) {
            progress.accept(
                    "  The host of this virtual machine took " + stolen + "% of its time, which slows every commit");
        }
        return latency;
    }

    private Load atRate(int rate) {
        return Load.openLoop((long) rate * seconds, rate);
    }

    private Latency play(Load load, Supplier<Transport> connect) {
        try (Transport transport = connect.get()) {
            return new Simulation(world, load, 1, transport)
                    .run(sample -> {})
                    .total()
                    .latency();
        }
    }

    private static long compilerMillis() {
        return ManagementFactory.getCompilationMXBean().getTotalCompilationTime();
    }
}
