package dev.nudge.audit;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.Compensation;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What an audit counted and found. */
public final class Findings {
    /** One fault can break a promise a million times, and the first few say it all. */
    private static final int MAX_LISTED = 100;

    private final List<Breach> breaches = new ArrayList<>();
    private final List<Breach> unanswered = new ArrayList<>();
    private final Map<String, Long> counts = new LinkedHashMap<>();
    private final Set<String> truncatedTopics = new TreeSet<>();
    private final Map<String, Map<Total, Long>> byCurrency = new TreeMap<>();
    private long unansweredCount;

    /** What is counted, under its name in the JSON. */
    public enum Total {
        CONTEXTS("contexts"),
        DECISIONS("decisions"),
        REPEATS("repeats"),
        OPEN("open"),
        OUTCOMES("outcomes"),
        /** Outcomes that taught the policy something. */
        LEARNED("learned"),
        DEAD_LETTERS("deadLetters"),
        /** Inputs that the pipeline has yet to deal with. */
        PENDING("pending"),
        OFFERED_MICROS("offeredMicros"),
        PAYABLE_MICROS("payableMicros"),
        VOID_MICROS("voidMicros"),
        BREACHES("breachCount");

        private final String key;

        Total(String key) {
            this.key = key;
        }
    }

    public long get(Total total) {
        return counts.getOrDefault(total.key, 0L);
    }

    /** The three totals of money for each currency. Campaigns with no currency are under {@code none}. */
    public Map<String, Map<Total, Long>> byCurrency() {
        return byCurrency;
    }

    /** The first of them. */
    public List<Breach> breaches() {
        return breaches;
    }

    /** Topics whose start is gone. What they may have held is not missed. */
    public Set<String> truncatedTopics() {
        return truncatedTopics;
    }

    public ObjectNode json() {
        ObjectMapper mapper = new ObjectMapper();
        ObjectNode json = mapper.createObjectNode();
        for (Total total : Total.values()) {
            json.put(total.key, get(total));
        }
        ObjectNode currencies = json.putObject("byCurrency");
        byCurrency.forEach((currency, totals) -> {
            ObjectNode money = currencies.putObject(currency);
            totals.forEach((total, micros) -> money.put(total.key, micros));
        });
        json.set("truncatedTopics", mapper.valueToTree(truncatedTopics));
        return json.set("breaches", mapper.valueToTree(breaches));
    }

    void count(Total total, long amount) {
        counts.merge(total.key, amount, Long::sum);
    }

    void countMoney(Total total, Compensation event) {
        count(total, event.getAmountMicros());
        byCurrency
                .computeIfAbsent(
                        Objects.requireNonNullElse(event.getCurrency(), "none"),
                        currency -> new EnumMap<>(
                                Map.of(Total.OFFERED_MICROS, 0L, Total.PAYABLE_MICROS, 0L, Total.VOID_MICROS, 0L)))
                .merge(total, event.getAmountMicros(), Long::sum);
    }

    void breach(Breach.Kind kind, String id, String message) {
        count(Total.BREACHES, 1);
        if (breaches.size() < MAX_LISTED) {
            breaches.add(kind.of(id, message));
        }
    }

    /** The pipeline took an input and nothing has come of it. It is lost, unless it is still in the hop. */
    void unanswered(String id, String message) {
        unansweredCount++;
        if (unanswered.size() < MAX_LISTED) {
            unanswered.add(Breach.Kind.LOST_INPUT.of(id, message));
        }
    }

    /** @param inHop how many inputs were waiting in the hop */
    void judgeUnanswered(long inHop) {
        if (unansweredCount <= inHop) {
            count(Total.PENDING, unansweredCount);
        } else {
            count(Total.BREACHES, unansweredCount - inHop);
            unanswered.stream().limit(MAX_LISTED - breaches.size()).forEach(breaches::add);
        }
    }
}
