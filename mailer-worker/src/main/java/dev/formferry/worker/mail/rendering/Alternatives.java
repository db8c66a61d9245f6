package dev.formferry.worker.mail.rendering;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import org.eclipse.angus.mail.util.QPEncoderStream;
import tools.jackson.core.util.ByteArrayBuilder;

/**
 * A mail's text and its HTML as the body of a {@code multipart/alternative}. Every mail has this same shape, and building
 * it of Jakarta Mail's parts costs more than rendering the mail does.
 */
final class Alternatives {
    /** Quoted-printable never has an underscore after an equals sign, so no visitor's text can contain this boundary. */
    private static final String BOUNDARY = "=_alternative";

    static final String CONTENT_TYPE = "multipart/alternative; boundary=\"" + BOUNDARY + "\"";

    private static final byte[] BEFORE_TEXT = startOfPart("plain").getBytes(US_ASCII);
    private static final byte[] BEFORE_HTML = ("\r\n" + startOfPart("html")).getBytes(US_ASCII);
    private static final byte[] END = ("\r\n--" + BOUNDARY + "--\r\n").getBytes(US_ASCII);

    private Alternatives() {}

    static byte[] of(String text, String html) throws IOException {
        ByteArrayBuilder body = new ByteArrayBuilder((text.length() + html.length()) * 5 / 4 + 400);
        body.write(BEFORE_TEXT);
        encode(text, body);
        body.write(BEFORE_HTML);
        encode(html, body);
        body.write(END);
        return body.toByteArray();
    }

    private static String startOfPart(String subtype) {
        return "--" + BOUNDARY + "\r\nContent-Type: text/" + subtype
                + "; charset=UTF-8\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n";
    }

    private static void encode(String text, ByteArrayBuilder body) throws IOException {
        try (OutputStream encoder = new QPEncoderStream(body)) {
            encoder.write(text.getBytes(UTF_8));
        }
    }
}
