package dev.formferry.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;

public final class Digests {
    private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
    private static final SecureRandom RANDOM = new SecureRandom();

    private Digests() {}

    public static byte[] sha256(String text) {
        return sha256().digest(text.getBytes(UTF_8));
    }

    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("Every JDK has SHA-256", impossible);
        }
    }

    /** A digest of several texts in which no part can run into the next. */
    public static byte[] of(List<String> parts) {
        MessageDigest digest = sha256();
        for (String part : parts) {
            byte[] bytes = part.getBytes(UTF_8);
            digest.update(
                    ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
            digest.update(bytes);
        }
        return digest.digest();
    }

    /** Equal parts give the same 24 letters and digits in every process. Such names are stored, so never change this. */
    public static String name(String... parts) {
        return spell(Arrays.copyOf(of(List.of(parts)), 24));
    }

    /** 260 random bits, in letters and digits. */
    public static String secret() {
        return spell(random(52));
    }

    /** Bytes that nobody can guess. */
    public static byte[] random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    /** A letter or digit for the low five bits of each byte. */
    public static String spell(byte[] digits) {
        char[] name = new char[digits.length];
        for (int i = 0; i < name.length; i++) {
            name[i] = ALPHABET.charAt(digits[i] & 31);
        }
        return new String(name);
    }
}
