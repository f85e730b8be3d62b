package dev.nudge.cli.learn;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.Progress;
import dev.nudge.cli.output.Text;
import dev.nudge.tables.TableFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A CSV file of past rewards, with columns named as a campaign's features, segments and arms. */
public final class RewardFile {
    private static final String REWARD = "reward";
    private static final String ITEM = "item";

    private final Campaign campaign;
    private final List<String> armColumns;
    private final TableFile table;

    /** Reads it through once, so that a damaged file teaches nothing. */
    public RewardFile(Path file, Campaign campaign) {
        this.campaign = campaign;
        boolean ofBox = campaign.arms() instanceof Box;
        this.armColumns = ofBox ? campaign.armNames() : List.of();
        List<String> numbers = Stream.of(campaign.featureNames(), armColumns, List.of(REWARD))
                .flatMap(List::stream)
                .toList();
        List<String> texts = Stream.concat(campaign.segmentNames().stream(), ofBox ? Stream.empty() : Stream.of(ITEM))
                .toList();
        Set<String> names = new HashSet<>();
        Stream.concat(numbers.stream(), texts.stream())
                .filter(name -> !names.add(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new UsageException("the campaign has two uses for a column named " + name
                            + ", so no file can describe it; rename the feature or the segment");
                });
        Set<String> mayBeAbsent = new HashSet<>();
        campaign.contexts().features().stream()
                .filter(Axis::optional)
                .forEach(feature -> mayBeAbsent.add(feature.name()));
        campaign.segmentNames().stream()
                .filter(name -> campaign.contexts()
                        .segments()
                        .getOrDefault(name, List.of())
                        .contains(ContextSpace.ANY_VALUE))
                .forEach(mayBeAbsent::add);
        try {
            this.table = TableFile.open(file, numbers, texts, mayBeAbsent);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    public List<String> warnings() {
        return table.warnings();
    }

    public void read(PastRewards rewards, PrintWriter err) {
        try (Progress progress = new Progress("rows", table.rows(), err)) {
            table.forEach(row -> {
                rewards.add(named(row), "line " + row.line());
                rewards.show(progress, rewards.usable() + rewards.unusable());
            });
        } catch (IllegalArgumentException changed) {
            throw new UsageException(String.valueOf(changed.getMessage()));
        }
    }

    private PastRewards.Row named(TableFile.Row row) {
        Map<String, String> segments = new HashMap<>();
        campaign.segmentNames().stream()
                .filter(name -> !row.text(name).isEmpty())
                .forEach(name -> segments.put(name, row.text(name)));
        String item = campaign.arms() instanceof Box || row.text(ITEM).isEmpty() ? null : row.text(ITEM);
        return new PastRewards.Row(
                Double.toHexString(row.number(REWARD)),
                numbers(row, campaign.featureNames()),
                segments,
                numbers(row, armColumns),
                item,
                () -> reward(row.number(REWARD)));
    }

    private double reward(double given) {
        RewardRules rules = campaign.reward();
        if (Double.isNaN(given)) {
            throw new IllegalArgumentException("reward is missing");
        } else if (!rules.takes(given)) {
            throw new IllegalArgumentException("reward is " + Text.brief(given) + ", outside its range of "
                    + Text.brief(rules.min()) + " to " + Text.brief(rules.max()) + "; widen it, or set reward.clip");
        }
        return rules.clip(given);
    }

    private static Map<String, Double> numbers(TableFile.Row row, List<String> names) {
        Map<String, Double> numbers = new HashMap<>();
        names.stream()
                .filter(name -> !Double.isNaN(row.number(name)))
                .forEach(name -> numbers.put(name, row.number(name)));
        return numbers;
    }
}
