package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Keeps the text of a browser's post that is too large to take, so that the error page can give it back. The bytes may
 * come in any pieces. What is kept is a body of the same type, in which each file is empty.
 */
public final class TextFilter {
    /** Three times the text that is allowed, which is its size when it is escaped. A field that is cut can never pass. */
    private static final int PER_FIELD = 3 * Limits.TEXT_BYTES + 1024;

    private static final int IN_ALL = 1_000_000;
    private static final int FILES_NAMED = 50;
    private static final byte[] CUT = "[...]".getBytes(ISO_8859_1);
    private static final Pattern BASE64 = Pattern.compile("data:.*;base64,|[^=]*=data%3A.*%3Bbase64%2C");
    private static final int BASE64_WITHIN = 300;

    private final byte[] delimiter;
    private final boolean multipart;
    private final Body kept;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final StringBuilder header = new StringBuilder();
    private final StringBuilder start = new StringBuilder();
    private boolean inHeader;

    /** How many of the last bytes may be the start of a delimiter. They are held back until that is known. */
    private int matched;

    private long room;
    private int files;

    private TextFilter(String delimiter, boolean multipart, Body kept) {
        this.delimiter = delimiter.getBytes(ISO_8859_1);
        this.multipart = multipart;
        this.kept = kept;
        // No line break comes before the first boundary.
        this.matched = multipart ? 2 : 0;
        this.room = multipart ? 0 : PER_FIELD;
    }

    /** Empty for a type that no HTML form sends. */
    public static Optional<TextFilter> of(String contentType, Body kept) {
        ContentType type = ContentType.of(contentType);
        if (type.type().equals(Format.FORM_TYPE)) {
            return Optional.of(new TextFilter("&", false, kept));
        }
        return Optional.ofNullable(type.parameters().get("boundary"))
                .filter(boundary -> type.isMultipart())
                .map(boundary -> new TextFilter("\r\n--" + boundary, true, kept));
    }

    /** Returns how many of the bytes were kept. */
    public int append(byte[] bytes, int length) throws IOException {
        for (int i = 0; i < length; i++) {
            // A delimiter has its first byte nowhere else, so a failed match never hides the start of another.
            if (bytes[i] != delimiter[matched]) {
                release();
            }
            if (bytes[i] != delimiter[matched]) {
                take(bytes[i]);
            } else if (++matched == delimiter.length) {
                matched = 0;
                nextPart();
            }
        }
        return flush();
    }

    public void finish() throws IOException {
        if (multipart) {
            pending.writeBytes(delimiter);
            pending.writeBytes("--\r\n".getBytes(ISO_8859_1));
        }
        flush();
    }

    /** Filters a body that has arrived whole. */
    public void takeAll(Body whole) throws IOException {
        InputStream in = whole.open();
        byte[] buffer = new byte[Body.IN_MEMORY];
        for (int length; (length = in.read(buffer)) >= 0; ) {
            append(buffer, length);
        }
        finish();
    }

    private void release() {
        for (int i = 0; i < matched; i++) {
            take(delimiter[i]);
        }
        matched = 0;
    }

    private void nextPart() {
        room = 0;
        header.setLength(0);
        start.setLength(0);
        inHeader = multipart;
        if (!multipart) {
            open("");
        }
    }

    private void take(byte one) {
        if (inHeader) {
            header.append((char) (one & 0xFF));
            if (header.indexOf("\r\n\r\n", header.length() - 4) >= 0) {
                inHeader = false;
                open(header.toString());
            }
            inHeader &= header.length() < Limits.LONGEST_NAME;
        } else if (room > 0) {
            // A cut within a character would garble the whole field, so the field ends at a space.
            boolean ends = room < 1024 && (one == ' ' || one == '+');
            room = ends ? 0 : room - 1;
            pending.write(one);
            if (room == 0) {
                pending.writeBytes(CUT);
            }
            skipIfBase64(one);
        }
    }

    /** A file among the fields would use up the room of the text after it. */
    private void skipIfBase64(byte one) {
        if (start.length() < BASE64_WITHIN) {
            start.append((char) (one & 0xFF));
            if ((one == ',' || one == 'C') && BASE64.matcher(start).matches()) {
                room = 0;
            }
        }
    }

    private void open(String partHeader) {
        boolean isFile = partHeader.contains("; filename=");
        long left = IN_ALL - kept.size() - pending.size();
        if (left > 0 && !(isFile && ++files > FILES_NAMED)) {
            pending.writeBytes(delimiter);
            pending.writeBytes(partHeader.getBytes(ISO_8859_1));
            room = isFile ? 0 : Math.min(PER_FIELD, left);
        }
    }

    private int flush() throws IOException {
        int length = pending.size();
        pending.writeTo(kept);
        pending.reset();
        return length;
    }
}
