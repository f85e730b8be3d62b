package dev.nudge.tables;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A file of text in UTF-8, UTF-16 or a Windows code page, with or without a byte-order mark. */
public final class TextFile {
    private static final int HEAD_BYTES = 4096;
    private static final long MAX_WHOLE_BYTES = 1 << 30;
    private static final List<Map.Entry<String, Charset>> MARKS = List.of(
            Map.entry("efbbbf", UTF_8),
            Map.entry("fffe0000", Charset.forName("UTF-32LE")),
            Map.entry("0000feff", Charset.forName("UTF-32BE")),
            Map.entry("fffe", UTF_16LE),
            Map.entry("feff", UTF_16BE));
    private static final List<Charset> CODE_PAGES = Stream.of(
                    "1252", "1250", "1251", "1253", "1254", "1255", "1256", "1257", "874", "932", "936", "949", "950")
            .map(number -> "windows-" + number)
            .filter(Charset::isSupported)
            .map(Charset::forName)
            .toList();

    private interface Source {
        InputStream open() throws IOException;
    }

    private final Path path;
    private final Source source;
    private final int start;
    private final List<Charset> charsets;

    private TextFile(Path path, Source source, int start, List<Charset> charsets) {
        this.path = path;
        this.source = source;
        this.start = start;
        this.charsets = charsets;
    }

    /**
     * The whole text, without its byte-order mark. What is not Unicode is read as Windows-1252.
     *
     * @throws IllegalArgumentException naming the file, if it cannot be read or is not text
     */
    public static String read(Path file) {
        TextFile text = open(file);
        try (InputStream in = text.bytes()) {
            if (Files.size(file) > MAX_WHOLE_BYTES) {
                throw new IllegalArgumentException(file + " is over 1 GiB");
            }
            return new String(in.readAllBytes(), text.charsets.get(0));
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    /**
     * A file that can be read many times, even if it is a pipe.
     *
     * @throws IllegalArgumentException naming the file, if it cannot be read or is not text
     */
    public static TextFile open(Path file) {
        if (Files.isDirectory(file)) {
            throw new IllegalArgumentException(file + " is a folder, not a file");
        }
        try {
            if (Files.isRegularFile(file)) {
                return open(file, () -> Files.newInputStream(file));
            }
            // A pipe can be read only once.
            byte[] piped = Files.readAllBytes(file);
            return open(file, () -> new ByteArrayInputStream(piped));
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    private static TextFile open(Path file, Source source) throws IOException {
        byte[] bytes;
        try (InputStream in = source.open()) {
            bytes = in.readNBytes(HEAD_BYTES);
        }
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        for (Map.Entry<String, Charset> mark : MARKS) {
            if (head.startsWith(mark.getKey())) {
                return new TextFile(file, source, mark.getKey().length() / 2, List.of(mark.getValue()));
            }
        }
        // Digits and separators have a zero byte in UTF-16, always on the same side. Other text has none.
        int[] zeros = new int[2];
        for (int i = 0; i < bytes.length; i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] == 0) {
            return new TextFile(file, source, 0, isUtf8(source) ? List.of(UTF_8) : CODE_PAGES);
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (most < 8 * Math.min(zeros[0], zeros[1]) || most < bytes.length / 20) {
            throw new IllegalArgumentException(
                    file + " is not a text file; if it is a workbook or an archive, save it as plain text or CSV");
        }
        return new TextFile(file, source, 0, List.of(zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE));
    }

    /** Its path. */
    @Override
    public String toString() {
        return path.toString();
    }

    /** The encodings that it may have, likeliest first. Bytes alone do not tell code pages apart. */
    List<Charset> charsets() {
        return charsets;
    }

    BufferedReader reader(Charset charset) throws IOException {
        return new BufferedReader(new InputStreamReader(bytes(), charset));
    }

    List<String> firstLines(Charset charset, int count) {
        try (BufferedReader reader = reader(charset)) {
            return reader.lines().limit(count).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private InputStream bytes() throws IOException {
        InputStream in = source.open();
        in.skipNBytes(start);
        return in;
    }

    private static IllegalArgumentException unreadable(Path file, IOException e) {
        if (e instanceof NoSuchFileException) {
            return new IllegalArgumentException("there is no file " + file, e);
        }
        if (e instanceof AccessDeniedException) {
            return new IllegalArgumentException("no permission to read " + file, e);
        }
        return new IllegalArgumentException("cannot read " + file + ": " + e.getMessage(), e);
    }

    private static boolean isUtf8(Source source) throws IOException {
        try (Reader strict = new InputStreamReader(source.open(), UTF_8.newDecoder())) {
            strict.transferTo(Writer.nullWriter());
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
