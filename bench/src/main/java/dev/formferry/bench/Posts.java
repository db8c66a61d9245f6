package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;

/** A contact form of about 400 bytes, different each time. */
final class Posts {
    private static final List<String> WORDS = List.of(
            ("hello thanks would like know whether your order price delivery question about next week morning ferry ticket return bicycle group "
                            + "please call write back when possible booking invoice address change cancel refund timetable island harbour weather children")
                    .split(" ", -1));

    private static final Random RANDOM = new Random(1);
    private static long number;

    private Posts() {}

    static String message() {
        StringBuilder text = new StringBuilder(360).append("Hello");
        while (text.length() < 335) {
            text.append(' ').append(WORDS.get(RANDOM.nextInt(WORDS.size())));
        }
        return text.toString();
    }

    static ByteBuffer next(String form) {
        number++;
        String body = "name=Visitor+" + number + "&email=visitor" + number + "%40example.test&message="
                + message().replace(' ', '+');
        return ByteBuffer.wrap(("POST /f/" + form
                        + " HTTP/1.1\r\nHost: localhost\r\nAccept: application/json\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: "
                        + body.length() + "\r\n\r\n" + body)
                .getBytes(US_ASCII));
    }
}
