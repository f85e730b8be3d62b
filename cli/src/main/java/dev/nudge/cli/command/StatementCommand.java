package dev.nudge.cli.command;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.audit.Statement;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.SpreadsheetText;
import dev.nudge.cli.output.Text;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.settings.SettingsState;
import java.io.PrintWriter;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "statement",
        description =
                "Print what became payable on some days, as CSV in currency units. Days follow each campaign's time zone.")
public final class StatementCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--from", paramLabel = "DATE", required = true, description = "The first day, such as 2030-01-31.")
    private String from;

    @Option(names = "--to", paramLabel = "DATE", required = true, description = "The last day, which is included.")
    private String to;

    @Option(names = "--by", paramLabel = "agent|campaign|day", description = "What a row adds up (default: agent).")
    private Statement.By by = Statement.By.AGENT;

    @Option(names = "--partial", description = "Print what is left of days that retention may have cut.")
    private boolean partial;

    @Option(names = "--json", description = "Print one JSON object, with exact ids.")
    private boolean json;

    @Override
    public Integer call() {
        LocalDate first = date("--from", from);
        LocalDate last = date("--to", to);
        if (last.isBefore(first)) {
            throw new UsageException("--to is before --from");
        }
        ServiceConfig config = file.read();
        SettingsState settings = ConfigFlag.inForce(config);
        Statement statement =
                Statement.read(config.deployment(), first, last, by, zones(config, settings), settings.beganAt());
        if (statement.cutUntil() != null) {
            String cut = "retention may have deleted payments from before " + statement.cutUntil()
                    + ", so the statement could be too low";
            if (!partial) {
                throw new UsageException(cut + "; pass --partial to see what is left");
            }
            spec.commandLine().getErr().println("nudge: " + cut);
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(json(statement));
        } else {
            printCsv(statement, out);
        }
        return 0;
    }

    /** A campaign that has left the file still has payments, and the settings topic knows its zone. */
    private static Map<String, ZoneId> zones(ServiceConfig config, SettingsState settings) {
        Map<String, ZoneId> zones = new HashMap<>();
        config.campaigns()
                .forEach(campaign ->
                        zones.put(campaign.name(), campaign.pricing().calendar().zone()));
        for (String name : settings.names()) {
            Layout layout = settings.of(name).layout();
            if (layout != null) {
                zones.put(name, layout.calendar().zone());
            }
        }
        return zones;
    }

    private ObjectNode json(Statement statement) {
        ObjectNode result = JsonNodeFactory.instance
                .objectNode()
                .put("from", from)
                .put("to", to)
                .put("partial", statement.cutUntil() != null);
        ArrayNode rows = result.putArray("rows");
        statement
                .rows()
                .forEach(row -> rows.addObject()
                        .put("day", row.key().day())
                        .put("campaign", row.key().campaign())
                        .put("agentId", row.key().agentId())
                        .put("currency", row.key().currency())
                        .put("payments", row.payments())
                        .put("amountMicros", row.amountMicros()));
        return result;
    }

    private void printCsv(Statement statement, PrintWriter out) {
        // Without a byte order mark Excel misreads UTF-8, and with one some scripts misread the first heading.
        if (statement.rows().stream()
                .anyMatch(row -> !US_ASCII.newEncoder()
                        .canEncode(String.valueOf(row.key().agentId())))) {
            out.print('\ufeff');
        }
        printLine(out, "day", "campaign", "agentId", "currency", "payments", "amount");
        for (Statement.Row row : statement.rows()) {
            Statement.Key key = row.key();
            printLine(
                    out,
                    key.day(),
                    SpreadsheetText.id(key.campaign()),
                    key.agentId() == null ? null : SpreadsheetText.id(key.agentId()),
                    key.currency(),
                    String.valueOf(row.payments()),
                    Text.amount(row.amountMicros(), key.currency()));
        }
        out.flush();
    }

    private void printLine(
            PrintWriter out,
            @Nullable String day,
            String campaign,
            @Nullable String agentId,
            @Nullable String currency,
            String payments,
            String amount) {
        Object[] cells = switch (by) {
            case AGENT -> new Object[] {campaign, agentId, currency, payments, amount};
            case CAMPAIGN -> new Object[] {campaign, currency, payments, amount};
            case DAY -> new Object[] {day, campaign, currency, payments, amount};
        };
        out.print(CSVFormat.RFC4180.format(cells) + "\r\n");
    }

    private static LocalDate date(String flag, String text) {
        try {
            if (text.length() == "2030-01-31".length()) {
                return LocalDate.parse(text);
            }
        } catch (DateTimeException notADate) {
            // Refused below.
        }
        throw new UsageException(flag + " must be a date such as 2030-01-31, and '" + text + "' is not");
    }
}
