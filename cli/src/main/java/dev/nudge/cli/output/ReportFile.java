package dev.nudge.cli.output;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nudge.cli.config.UsageException;
import dev.nudge.sim.report.Page;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** Where {@code --report} writes a page, with a CSV of its curves beside it. It is checked before the work starts. */
public record ReportFile(Path html) {
    public ReportFile {
        String name = html.toString().toLowerCase(Locale.ROOT);
        if (!(name.endsWith(".html") || name.endsWith(".htm")) || Files.isDirectory(html)) {
            throw new UsageException("--report takes the name of an .html file, but got " + html);
        }
        Path folder = html.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new UsageException("--report cannot write to the folder " + folder + "; create it or choose another");
        }
    }

    public void write(Page page, PrintWriter err) {
        try {
            Path csv = csv();
            Files.writeString(html, page.html());
            Files.writeString(csv, page.csv());
            err.println("nudge: wrote " + html + " and " + csv);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write the report: " + e.getMessage(), e);
        }
    }

    /** The report on sales.csv may well be called sales.html, so only earlier curves are ever replaced. */
    private Path csv() throws IOException {
        String stem = html.toString().substring(0, html.toString().lastIndexOf('.'));
        while (!isFree(Path.of(stem + ".csv"))) {
            stem += ".curves";
        }
        return Path.of(stem + ".csv");
    }

    private static boolean isFree(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return !Files.exists(file);
        }
        try (BufferedReader reader = Files.newBufferedReader(file, ISO_8859_1)) {
            return Page.CSV_HEADER.equals(reader.readLine());
        }
    }
}
