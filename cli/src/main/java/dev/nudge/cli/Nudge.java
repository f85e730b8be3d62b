package dev.nudge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.cli.command.ApplyCommand;
import dev.nudge.cli.command.AuditCommand;
import dev.nudge.cli.command.BenchCommand;
import dev.nudge.cli.command.CheckCommand;
import dev.nudge.cli.command.DemoCommand;
import dev.nudge.cli.command.EvaluateCommand;
import dev.nudge.cli.command.ExperimentCommand;
import dev.nudge.cli.command.LearnCommand;
import dev.nudge.cli.command.PauseCommands;
import dev.nudge.cli.command.ReplayCommand;
import dev.nudge.cli.command.ResetCommand;
import dev.nudge.cli.command.RunCommand;
import dev.nudge.cli.command.SandboxCommand;
import dev.nudge.cli.command.SimulateCommand;
import dev.nudge.cli.command.StatementCommand;
import dev.nudge.cli.command.TailCommand;
import dev.nudge.cli.config.Durations;
import dev.nudge.cli.config.Times;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.LogSetup;
import dev.nudge.cli.output.Text;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.streams.config.RefusedSettingException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. Results go to standard output, and everything else to standard error. */
@Command(
        name = "nudge",
        description = "Learns the best option for each request, and pays people to try it.",
        footer = {"", "Start with: nudge demo", "Every command has its own --help."},
        mixinStandardHelpOptions = true,
        versionProvider = Nudge.Version.class,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        usageHelpAutoWidth = true,
        subcommands = {
            DemoCommand.class,
            SandboxCommand.class,
            RunCommand.class,
            CheckCommand.class,
            ApplyCommand.class,
            PauseCommands.Pause.class,
            PauseCommands.Resume.class,
            StatementCommand.class,
            LearnCommand.class,
            SimulateCommand.class,
            ExperimentCommand.class,
            EvaluateCommand.class,
            AuditCommand.class,
            TailCommand.class,
            ReplayCommand.class,
            ResetCommand.class,
            BenchCommand.class,
            AutoComplete.GenerateCompletion.class
        })
public final class Nudge {
    private static final Logger LOG = LoggerFactory.getLogger(Nudge.class);

    private Nudge() {}

    public static void main(String[] args) {
        if (!LogSetup.hasKnownFormat()) {
            writer(FileDescriptor.err).println("nudge: NUDGE_LOG_FORMAT must be text or json");
            System.exit(2);
        }
        // With two cores or fewer the JDK starts a thread for every asynchronous step, as in a query to another
        // instance.
        System.getProperties()
                .putIfAbsent(
                        "java.util.concurrent.ForkJoinPool.common.parallelism",
                        String.valueOf(Math.max(2, Runtime.getRuntime().availableProcessors() - 1)));
        // Users' text must survive a terminal whose locale is unset, as it is in most containers.
        CommandLine nudge = commandLine().setOut(writer(FileDescriptor.out)).setErr(writer(FileDescriptor.err));
        try {
            System.exit(nudge.execute(args));
        } catch (OutOfMemoryError full) {
            System.exit(failed(full, nudge.getErr()));
        }
    }

    public static CommandLine commandLine() {
        CommandLine nudge = new CommandLine(new Nudge())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .registerConverter(Duration.class, converter(Durations::parse))
                .registerConverter(Instant.class, converter(Times::parse))
                .setParameterExceptionHandler(Nudge::wrongUsage)
                .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, command.getErr()));
        CommandGroups.install(nudge);
        return nudge;
    }

    private static int wrongUsage(CommandLine.ParameterException mistake, String[] args) {
        CommandLine command = mistake.getCommandLine();
        if (args.length == 0) {
            command.usage(command.getErr());
        } else {
            command.getErr().println("nudge: " + mistake.getMessage());
            CommandLine.UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
            command.getErr().println("See " + command.getCommandSpec().qualifiedName() + " --help");
        }
        return 2;
    }

    private static int failed(Throwable failure, PrintWriter err) {
        // After Ctrl-C, whatever the command was using is closed under it.
        if (!Lifetime.isEnding()) {
            boolean foreseen = failure.getClass().getName().startsWith("dev.nudge.")
                    || failure instanceof KafkaException
                    || failure instanceof UncheckedIOException
                    || failure instanceof OutOfMemoryError;
            if (foreseen) {
                LOG.debug("The command failed", failure);
            } else {
                LOG.error("This is a fault in Nudge; please report it", failure);
            }
            if (LogSetup.isJson()) {
                LOG.error(describe(failure));
            } else {
                err.println("nudge: " + Text.printable(describe(failure)));
            }
        }
        return failure instanceof UsageException || failure instanceof RefusedSettingException ? 2 : 1;
    }

    /** Kafka's clients wrap the reason in "Failed to construct…". */
    private static String describe(Throwable failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        if (failure instanceof IllegalArgumentException && message.contains("JAAS")) {
            // The parser's reason quotes the setting, which holds a password.
            return "sasl.jaas.config is missing or malformed; docs/security.md shows one";
        }
        if (failure instanceof OutOfMemoryError) {
            return "out of memory (" + message + ") with a heap of "
                    + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MiB; set a larger one, as in JAVA_OPTS=-Xmx2g. docs/catalogues.md says what a catalogue needs";
        }
        if (failure instanceof TimeoutException) {
            return "Kafka did not answer in time (" + message + "); check that its brokers are up, and try again";
        }
        Throwable cause = failure.getCause();
        return failure instanceof KafkaException
                        && (cause instanceof KafkaException || cause instanceof IllegalArgumentException)
                ? message + ": " + describe(cause)
                : message;
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parse) {
        return text -> {
            try {
                return parse.apply(text);
            } catch (IllegalArgumentException e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        };
    }

    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8), true);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "nudge "
                        + Objects.requireNonNullElse(
                                Nudge.class.getPackage().getImplementationVersion(), "(from source)")
            };
        }
    }
}
