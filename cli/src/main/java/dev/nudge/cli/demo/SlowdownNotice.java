package dev.nudge.cli.demo;

import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Sample;
import java.io.PrintWriter;
import java.util.function.Consumer;

/** Says on the terminal when the demo sends fewer customers than it planned, and when that is over. */
public final class SlowdownNotice implements Consumer<Sample> {
    private final String campaign;
    private final Load load;
    private final PrintWriter err;
    private boolean slow;

    public SlowdownNotice(String campaign, Load load, PrintWriter err) {
        this.campaign = campaign;
        this.load = load;
        this.err = err;
    }

    @Override
    public void accept(Sample sample) {
        long waiting = sample.rounds() - sample.recommendations();
        if (!slow && load.rate() > 0 && waiting >= load.agents() * 0.9) {
            slow = true;
            err.println(
                    "Waiting for the service: this machine is busy, so " + campaign + " gets fewer customers for now");
        } else if (slow && waiting < load.agents() * 0.1) {
            slow = false;
            err.println(campaign + " is back at full speed");
        }
    }
}
