package dev.nudge.streams.ledger;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.settings.RewardFormat;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.Currency;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The settings under which a decision was made. They are stored once, and let it settle after its campaign has been
 * changed or removed.
 *
 * @param layout the {@link Layout#digest()} of the campaign
 * @param controlShare null with no control group
 */
public record Terms(
        String campaign,
        long layout,
        List<String> featureNames,
        List<String> segmentNames,
        List<String> armNames,
        RewardRules reward,
        double drift,
        Pricing pricing,
        @Nullable Double controlShare) {
    private static final int LATEST_VERSION = 2;

    /** @param budgetMicros the budget in force, which an instance that started later may have set */
    public static Terms of(Campaign campaign, long layout, long budgetMicros) {

        Control control = campaign.control();
        return new Terms(
                campaign.name(),
                layout,
                campaign.featureNames(),
                campaign.segmentNames(),
                campaign.armNames(),
                campaign.reward(),
                campaign.drift(),
                campaign.pricing().withBudget(budgetMicros),
                control == null ? null : (Double) control.share());
    }

    public static Bytes key(long id) {
        return new ByteWriter().tag('T').fixed(id, Long.BYTES).key();
    }

    public long id() {
        return write().digest();
    }

    public @Nullable String currency() {
        return pricing.currency() == null ? null : pricing.currency().getCurrencyCode();
    }

    public byte[] encode() {
        return write().bytes();
    }

    private ByteWriter write() {
        int version = pricing.capsAgents() || !pricing.pays() || controlShare != null
                ? 2
                : Math.max(Budget.of(pricing, 0).version(), RewardFormat.version(reward));
        ByteWriter out = new ByteWriter()
                .tag(version)
                .text(campaign)
                .fixed(layout, Long.BYTES)
                .texts(featureNames)
                .texts(segmentNames)
                .texts(armNames);
        RewardFormat.write(out, reward, version)
                .real(drift)
                .optionalText(currency())
                .real(pricing.perRewardUnit())
                .number(pricing.maxOfferMicros())
                .number(pricing.budgetMicros())
                .tag(pricing.period().ordinal());
        return version == 1
                ? out
                : out.zone(pricing.calendar().zone())
                        .flag(pricing.paced())
                        .number(pricing.perAgentMicros())
                        .optionalReal(controlShare);
    }

    public static Terms decode(byte[] bytes) {
        return ByteReader.read(
                "a decision's terms",
                LATEST_VERSION,
                bytes,
                in -> new Terms(
                        in.text(),
                        in.fixed(Long.BYTES),
                        in.texts(),
                        in.texts(),
                        in.texts(),
                        RewardFormat.read(in),
                        in.real(),
                        pricing(in),
                        in.version() == 1 ? null : in.optionalReal()));
    }

    private static Pricing pricing(ByteReader in) {
        Pricing plain = new Pricing(
                currency(in.optionalText()), in.real(), in.number(), in.number(), in.choice(Pricing.Period.values()));
        return in.version() == 1
                ? plain
                : new Pricing(
                        plain.currency(),
                        plain.perRewardUnit(),
                        plain.maxOfferMicros(),
                        plain.budgetMicros(),
                        new BudgetCalendar(plain.period(), in.zone()),
                        in.flag(),
                        in.number());
    }

    private static @Nullable Currency currency(@Nullable String code) {
        return code == null ? null : Currency.getInstance(code);
    }
}
