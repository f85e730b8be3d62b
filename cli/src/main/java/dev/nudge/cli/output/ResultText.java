package dev.nudge.cli.output;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.Sample;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A simulation's result, for people. */
public final class ResultText {
    private ResultText() {}

    public static void print(Result result, Campaign campaign, PrintWriter out) {
        Currency currency = campaign.pricing().currency();
        List<List<String>> rows = new ArrayList<>(List.of(List.of("rounds", "mean reward", "regret a round", "paid")));
        Sample before = Sample.START;
        for (Sample after : result.fifths()) {
            long rounds = after.recommendations() - before.recommendations();
            long ratings = after.ratings() - before.ratings();
            if (rounds > 0) {
                rows.add(List.of(
                        Text.count(before.recommendations() + 1) + " to " + Text.count(after.recommendations()),
                        ratings == 0 ? "-" : Text.number((after.ratingSum() - before.ratingSum()) / ratings, 3),
                        Text.number((after.regret() - before.regret()) / rounds, 4),
                        paid(after.paidMicros() - before.paidMicros(), currency)));
            }
            before = after;
        }
        out.println("Learning");
        Text.table(out, rows);
        Sample total = result.total();
        out.println();
        out.println("In all");
        Text.table(
                out,
                List.of(
                        List.of(
                                "recommendations",
                                Text.count(total.recommendations()) + " in " + Text.number(total.seconds(), 1) + " s, "
                                        + Text.number(result.roundsPerSecond(), 0) + " a second"),
                        List.of(
                                "latency",
                                "p50 " + Text.number(total.latency().p50(), 0) + " ms, p99 "
                                        + Text.number(total.latency().p99(), 0) + " ms"),
                        List.of("regret", Text.number(total.regret(), 1) + " in the problem's units"),
                        List.of("compensation", Text.number(total.compensation(), 1) + " in the problem's units"),
                        List.of("money paid", paid(total.paidMicros(), currency))));
    }

    private static String paid(long micros, @Nullable Currency currency) {
        return currency == null ? Text.number(micros / 1e6, 2) : Text.money(micros, currency);
    }
}
