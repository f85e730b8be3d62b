package dev.nudge.sim.load;

import dev.nudge.events.Group;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Plays a load against a running service. One thread sends, so the schedule needs no locks. */
public final class Simulation {
    private static final long GIVE_UP_NANOS = TimeUnit.SECONDS.toNanos(60);
    private static final long MAX_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    /** How much one turn of the loop takes on, so that neither sending nor answering starves the other. */
    private static final int BATCH = 500;

    /** @param since the intended send time, so that a stall counts against every round that it held up */
    private record Waiting(Agents.Visit visit, long since) {}

    private record Arrival(Recommendation recommendation, long at) {}

    private record Answer(Reward reward, boolean twice, long due) {}

    private final World world;
    private final Load load;
    private final Agents agents;
    private final Transport transport;
    private final Map<String, Waiting> waiting = new ConcurrentHashMap<>();
    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    private final PriorityQueue<Answer> answers = new PriorityQueue<>(Comparator.comparingLong(Answer::due));

    private volatile @Nullable RuntimeException failure;
    private volatile boolean stopped;
    private long round;
    private long heldBackNanos;

    public Simulation(World world, Load load, long seed, Transport transport) {
        this.world = world;
        this.load = load;
        this.agents = new Agents(world, load, seed);
        this.transport = transport;
    }

    /** Makes {@link #run} return what it has so far. */
    public void stop() {
        stopped = true;
    }

    /** @param onSample called a few times a second */
    public Result run(Consumer<Sample> onSample) {
        transport.open(listener());
        long start = System.nanoTime();
        Tally tally = new Tally(start, load.rounds(), onSample);
        long heardAt = start;
        while (!stopped && (round < load.rounds() || !waiting.isEmpty() || !answers.isEmpty())) {
            requireNoFailure();
            long now = System.nanoTime();
            heardAt = waiting.isEmpty() ? now : heardAt;
            long wake = Math.min(sendContexts(start, now, tally), sendAnswers(now, tally));
            if (receive(Math.min(wake, now + MAX_WAIT_NANOS), tally)) {
                heardAt = now;
            } else if (now - heardAt > GIVE_UP_NANOS) {
                throw new LoadException(
                        "no recommendation has come for a minute; is nudge run running with this configuration?");
            }
            tally.sampleIfDue(System.nanoTime());
        }
        if (!stopped) {
            transport.flush();
            requireNoFailure();
        }
        return tally.result(System.nanoTime());
    }

    /** @return when there will be more to send */
    private long sendContexts(long start, long now, Tally tally) {
        for (int sent = 0; round < load.rounds(); sent++) {
            long due = load.rate() > 0 ? start + heldBackNanos + load.dueNanos(round) : now;
            if (load.agents() > 0 && waiting.size() >= load.agents()) {
                // The schedule moves with the wait, or a burst would follow it.
                heldBackNanos += Math.max(0, now - due);
                break;
            }
            if (due > now || sent == BATCH) {
                return due;
            }
            Agents.Visit visit = agents.visit(round++);
            waiting.put(visit.context().getEventId(), new Waiting(visit, due));
            tally.sent(now - due);
            for (int copies = visit.sendsTwice() ? 2 : 1; copies > 0; copies--) {
                transport.send(visit.context());
            }
        }
        return Long.MAX_VALUE;
    }

    private long sendAnswers(long now, Tally tally) {
        while (!answers.isEmpty() && answers.element().due() <= now) {
            send(answers.remove(), tally);
        }
        return answers.isEmpty() ? Long.MAX_VALUE : answers.element().due();
    }

    private void send(Answer answer, Tally tally) {
        tally.answered(answer.reward());
        for (int copies = answer.twice() ? 2 : 1; copies > 0; copies--) {
            transport.send(answer.reward());
        }
    }

    private boolean receive(long until, Tally tally) {
        List<Arrival> batch = new ArrayList<>();
        try {
            long before = System.nanoTime();
            Arrival first = arrivals.poll(until - before, TimeUnit.NANOSECONDS);
            tally.idled(System.nanoTime() - before);
            if (first == null) {
                return false;
            }
            batch.add(first);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        arrivals.drainTo(batch, BATCH);
        batch.forEach(arrival -> react(arrival, tally));
        return true;
    }

    private void react(Arrival arrival, Tally tally) {
        Recommendation recommendation = arrival.recommendation();
        Waiting round = waiting.remove(recommendation.getEventId());
        if (round == null) {
            return;
        }
        Agents.Visit visit = round.visit();
        Reward reward = agents.answer(visit, recommendation);
        tally.recommended(
                arrival.at() - round.since(),
                recommendation.getGroup() == Group.CONTROL
                        ? 0
                        : world.problem().regret(visit.request(), world.unitArm(recommendation)));
        if (reward != null) {
            if (reward.getAccepted()) {
                tally.paid(recommendation.getGap() / world.scale(), recommendation.getOfferMicros());
            }
            long delay = load.rewardDelay().nextNanos(visit.random());
            Answer answer = new Answer(reward, visit.sendsTwice(), arrival.at() + delay);
            if (delay == 0) {
                send(answer, tally);
            } else {
                answers.add(answer);
            }
        }
    }

    private void requireNoFailure() {
        RuntimeException cause = failure;
        if (cause != null) {
            throw cause;
        }
    }

    private Transport.Listener listener() {
        return new Transport.Listener() {
            @Override
            public boolean awaits(String eventId) {
                return waiting.containsKey(eventId);
            }

            @Override
            public void recommended(Recommendation recommendation) {
                arrivals.add(new Arrival(recommendation, System.nanoTime()));
            }

            @Override
            public void failed(RuntimeException cause) {
                failure = cause;
            }
        };
    }
}
