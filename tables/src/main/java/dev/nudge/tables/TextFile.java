package dev.nudge.tables;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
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
    private static final long MAX_BYTES = Integer.MAX_VALUE - 16;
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

    private final byte[] bytes;
    private final int start;
    private final List<Charset> charsets;

    private TextFile(byte[] bytes, int start, List<Charset> charsets) {
        this.bytes = bytes;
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
        return new String(text.bytes, text.start, text.bytes.length - text.start, text.charsets.get(0));
    }

    static TextFile open(Path file) {
        byte[] bytes = bytes(file);
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        for (Map.Entry<String, Charset> mark : MARKS) {
            if (head.startsWith(mark.getKey())) {
                return new TextFile(bytes, mark.getKey().length() / 2, List.of(mark.getValue()));
            }
        }
        // Digits and separators have a zero byte in UTF-16, always on the same side. Other text has none.
        int[] zeros = new int[2];
        for (int i = 0; i < Math.min(4096, bytes.length); i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] == 0) {
            return new TextFile(bytes, 0, isUtf8(bytes) ? List.of(UTF_8) : CODE_PAGES);
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (most < 8 * Math.min(zeros[0], zeros[1]) || most < Math.min(4096, bytes.length) / 20) {
            throw new IllegalArgumentException(
                    file + " is not a text file; if it is a workbook or an archive, save it as plain text or CSV");
        }
        return new TextFile(bytes, 0, List.of(zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE));
    }

    /** The encodings that it may have, likeliest first. Bytes alone do not tell code pages apart. */
    List<Charset> charsets() {
        return charsets;
    }

    BufferedReader reader(Charset charset) {
        return new BufferedReader(
                new InputStreamReader(new ByteArrayInputStream(bytes, start, bytes.length - start), charset));
    }

    private static byte[] bytes(Path file) {
        try {
            if (Files.isDirectory(file)) {
                throw new IllegalArgumentException(file + " is a folder, not a file");
            }
            if (Files.size(file) > MAX_BYTES) {
                throw new IllegalArgumentException(file + " is over 2 GiB; leave out the columns that are not used");
            }
            return Files.readAllBytes(file);
        } catch (NoSuchFileException e) {
            throw new IllegalArgumentException("there is no file " + file, e);
        } catch (AccessDeniedException e) {
            throw new IllegalArgumentException("no permission to read " + file, e);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    private static boolean isUtf8(byte[] bytes) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(8192);
        CoderResult result;
        do {
            result = decoder.decode(in, out.clear(), true);
        } while (result.isOverflow());
        return !result.isError();
    }
}
