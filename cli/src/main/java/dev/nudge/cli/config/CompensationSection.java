package dev.nudge.cli.config;

import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Pricing;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Currency;
import java.util.List;
import java.util.Locale;

/** A campaign's {@code compensation}. */
final class CompensationSection {
    private static final BigDecimal MAX_AMOUNT = new BigDecimal("1e12");

    private CompensationSection() {}

    static Pricing read(Setting money) {
        if (money.isPresent() && !money.isSection()) {
            if (money.isList() || !money.text().equalsIgnoreCase("none")) {
                throw money.error("must be none, or a section such as {currency: EUR, maxOffer: 3, budget: 500}");
            }
            return Pricing.NONE;
        }
        money.allow("currency", "perRewardUnit", "maxOffer", "budget", "period", "timeZone", "pacing", "perAgent");
        Currency currency = money.get("currency").optional(CompensationSection::currency);
        for (String limit : List.of("maxOffer", "budget")) {
            if (currency != null && !money.get(limit).isPresent()) {
                throw money.get(limit).error("is needed with a currency; give an amount, or unlimited");
            }
        }
        return money.checked(() -> new Pricing(
                currency,
                money.get("perRewardUnit").or(1.0, Setting::positive),
                money.get("maxOffer").or(Pricing.UNLIMITED, CompensationSection::micros),
                money.get("budget").or(Pricing.UNLIMITED, CompensationSection::micros),
                new BudgetCalendar(
                        Pricing.Period.valueOf(money.get("period")
                                .or("total", period -> period.oneOf("total", "day", "week", "month"))
                                .toUpperCase(Locale.ROOT)),
                        money.get("timeZone").or(ZoneOffset.UTC, CompensationSection::zone)),
                money.get("pacing")
                        .or("none", pacing -> pacing.oneOf("none", "even"))
                        .equals("even"),
                money.get("perAgent").or(Pricing.UNLIMITED, CompensationSection::micros)));
    }

    private static ZoneId zone(Setting name) {
        return ZoneId.getAvailableZoneIds().stream()
                .filter(name.text()::equalsIgnoreCase)
                .findFirst()
                .map(ZoneId::of)
                .orElseThrow(() -> name.error("'" + name.text() + "' is not an IANA time zone such as Europe/Oslo; "
                        + Spelling.hint(name.text(), ZoneId.getAvailableZoneIds())));
    }

    private static Currency currency(Setting code) {
        try {
            return Currency.getInstance(code.text().toUpperCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            List<String> codes = Currency.getAvailableCurrencies().stream()
                    .map(Currency::getCurrencyCode)
                    .toList();
            throw code.error("'" + code.text() + "' is not an ISO 4217 code; " + Spelling.hint(code.text(), codes));
        }
    }

    private static long micros(Setting amount) {
        if (amount.text().equalsIgnoreCase("unlimited")) {
            return Pricing.UNLIMITED;
        }
        BigDecimal units = amount.decimal();
        if (units.signum() < 0
                || units.compareTo(MAX_AMOUNT) > 0
                || units.stripTrailingZeros().scale() > 6) {
            throw amount.error("must be unlimited, or from 0 to 1e12 with at most 6 decimals");
        }
        return units.movePointRight(6).longValueExact();
    }
}
