package dev.nudge.streams.settings;

import static java.util.Objects.requireNonNull;

import dev.nudge.streams.budget.Budget;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the settings topic says about one campaign.
 *
 * @param layout null if it has only ever been paused
 * @param definition null if it is removed, or has run only under the first release or during an upgrade
 * @param atLastStart what the latest start had in its file; null if that lacked the campaign
 * @param budgetRevision how often its budget or its pacing has changed
 * @param appliedAt the offset of the latest apply, after which its catalogue is read anew
 * @param since the time of its latest change
 */
public record InForce(
        @Nullable Layout layout,
        @Nullable Definition definition,
        boolean removed,
        @Nullable Definition atLastStart,
        long budgetMicros,
        long budgetRevision,
        boolean paused,
        long appliedAt,
        long since) {
    static final InForce NOTHING = new InForce(null, null, false, null, 0, 0, false, -1, 0);

    /** An entry whose layout does not fit changes nothing: of two starts that clash, the first to write wins. */
    InForce after(SettingsEntry.Started entry, long time) {
        Definition started = Definition.ofFirstRelease(entry.layout(), entry.budgetMicros());
        if (layout == null) {
            return new InForce(entry.layout(), null, false, started, entry.budgetMicros(), 0, paused, appliedAt, time);
        } else if (entry.reset()) {

            return new InForce(
                    layout.followedBy(entry.layout()),
                    definition,
                    removed,
                    atLastStart,
                    budgetMicros,
                    budgetRevision,
                    paused,
                    appliedAt,
                    time);
        } else if (entry.layout().equals(layout) && entry.budgetMicros() != budgetMicros) {
            return new InForce(
                    layout,
                    definition,
                    removed,
                    started,
                    entry.budgetMicros(),
                    budgetRevision + 1,
                    paused,
                    appliedAt,
                    time);
        }
        return this;
    }

    InForce after(SettingsEntry.Defined entry, long offset, long time) {
        Definition given = entry.definition();
        if (given != null && layout != null && !layout.fits(given.layout())) {
            return this;
        }
        if (entry.cause() == SettingsEntry.Cause.EARLIER_START && isDefined()) {
            Definition started = atLastStart == null || atLastStart.text().isEmpty() ? given : atLastStart;
            return new InForce(
                    layout, definition, removed, started, budgetMicros, budgetRevision, paused, appliedAt, since);
        }
        boolean applied = entry.cause() == SettingsEntry.Cause.APPLY;
        // During an upgrade the latest start has set the budget, and an earlier one must not undo that.
        boolean keepsBudget = given == null || (entry.cause() == SettingsEntry.Cause.EARLIER_START && layout != null);
        long budget = given == null || keepsBudget ? budgetMicros : given.budgetMicros();
        boolean pacingChanges = (given != null && given.paced()) != (definition != null && definition.paced());
        Layout next = given == null ? layout : layout == null ? given.layout() : layout.followedBy(given.layout());
        boolean calendarChanges =
                layout != null && next != null && !layout.calendar().equals(next.calendar());
        return new InForce(
                next,
                given == null ? null : given.withBudget(budget),
                given == null,
                applied ? atLastStart : given,
                budget,
                layout != null && (budget != budgetMicros || pacingChanges || calendarChanges)
                        ? budgetRevision + 1
                        : budgetRevision,
                paused,
                applied ? offset : appliedAt,
                time);
    }

    InForce after(SettingsEntry.Paused entry, long time) {
        return new InForce(
                layout,
                definition,
                removed,
                atLastStart,
                budgetMicros,
                budgetRevision,
                entry.paused(),
                appliedAt,
                time);
    }

    /** Only for a campaign that has a layout. */
    Budget budget() {
        return new Budget(
                budgetMicros,
                requireNonNull(layout).calendar(),
                definition != null && definition.paced(),
                budgetRevision);
    }

    /** Whether the topic says what the campaign is. If not, each instance runs what its own file says. */
    boolean isDefined() {
        return definition != null || removed;
    }

    /** How a definition differs from this. Without a stored one, only some limits are known. */
    List<Definition.Difference> differences(@Nullable Definition given) {
        if (isDefined() || layout == null || given == null) {
            return Definition.differences(definition, given);
        }
        return Definition.differences(Definition.ofFirstRelease(layout, budgetMicros), given);
    }

    /** Whether a start with this definition keeps what is in force. After a reset to another layout there is nothing to keep. */
    boolean outlastsStartWith(@Nullable Definition given) {
        return isDefined()
                && Definition.isSame(atLastStart, given)
                && (definition == null || requireNonNull(layout).fits(definition.layout()));
    }
}
