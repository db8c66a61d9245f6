package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.formferry.ingest.refusal.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.fileupload.FileUploadBase;
import org.apache.commons.fileupload.MultipartStream;

/** Splits a multipart body. Files go straight to disk. */
final class MultipartParts {
    private static final int BUFFER = 16 * 1024;

    private MultipartParts() {}

    static void read(InputStream body, String boundary, RawPost post) throws IOException {
        MultipartStream stream = new MultipartStream(body, boundary.getBytes(ISO_8859_1), BUFFER, null);
        // One character a byte, so that names can be decoded later with the values.
        stream.setHeaderEncoding(ISO_8859_1.name());
        stream.setPartHeaderSizeMax(Limits.LONGEST_NAME);
        try {
            int count = 0;
            for (boolean more = stream.skipPreamble(); more; more = stream.readBoundary()) {
                if (++count > 2 * Limits.VALUES) {
                    throw Limits.tooManyValues();
                }
                readPart(stream, post);
            }
        } catch (FileUploadBase.FileUploadIOException tooLong) {
            throw Limits.nameTooLong();
        } catch (MultipartStream.MalformedStreamException malformed) {
            throw Refusal.unreadable("The multipart body is cut off or malformed.");
        }
    }

    private static void readPart(MultipartStream stream, RawPost post) throws IOException {
        Map<String, String> headers = new HashMap<>();
        for (String line : stream.readHeaders().replaceAll("\r\n[ \t]+", " ").split("\r\n", -1)) {
            int colon = line.indexOf(':');
            if (colon > 0) {
                headers.put(line.substring(0, colon).strip().toLowerCase(Locale.ROOT), line.substring(colon + 1));
            }
        }
        Map<String, String> disposition =
                ContentType.of(headers.getOrDefault("content-disposition", "")).parameters();
        byte[] name = unescape(disposition.getOrDefault("name", ""));
        ContentType type = ContentType.of(headers.getOrDefault("content-type", ""));
        if (disposition.containsKey("filename") || disposition.containsKey("filename*")) {
            addFile(name, fileName(disposition), post.keep(type.type(), stream::readBodyData), post);
            return;
        }
        try (Body value = new Body()) {
            stream.readBodyData(value);
            post.add(new RawPost.Part(name, post.spooled.read(value, EscapedText.Escapes.NONE), type.charset()));
        }
    }

    private static void addFile(byte[] name, byte[] fileName, RawPost.Content content, RawPost post) {
        // This is how a browser sends a file input that nobody touched.
        if (content.size() == 0 && fileName.length == 0) {
            return;
        }
        if (post.files.size() == Limits.FILES) {
            throw Limits.tooManyFiles(post.fileLimit);
        }
        post.files.add(new RawPost.FilePart(name, fileName, content));
    }

    private static byte[] fileName(Map<String, String> disposition) {
        String extended = disposition.get("filename*");
        if (extended == null) {
            return unescape(disposition.getOrDefault("filename", ""));
        }
        byte[] escaped = extended.substring(extended.lastIndexOf('\'') + 1)
                .replace("+", "%2B")
                .getBytes(ISO_8859_1);
        return UrlEncodedParts.unescape(escaped, 0, escaped.length);
    }

    /** The only three characters that browsers escape in a name. */
    private static byte[] unescape(String name) {
        return name.replace("%22", "\"")
                .replace("%0D", "\r")
                .replace("%0A", "\n")
                .getBytes(ISO_8859_1);
    }
}
