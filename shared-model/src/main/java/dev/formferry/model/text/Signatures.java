package dev.formferry.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

public final class Signatures {
    private Signatures() {}

    /** A key as the Standard Webhooks specification spells it: base64, after an optional prefix. */
    public static byte[] keyOf(String secret) {
        return Base64.getDecoder().decode(secret.strip().replaceFirst("^whsec_", ""));
    }

    public static boolean isKey(String secret) {
        try {
            return keyOf(secret).length > 0;
        } catch (IllegalArgumentException notBase64) {
            return false;
        }
    }

    /** The value of {@code webhook-signature}. */
    public static String standard(byte[] key, String id, String timestamp, byte[] body) {
        return "v1," + Base64.getEncoder().encodeToString(hmac("HmacSHA256", key, id + "." + timestamp + ".", body));
    }

    public static byte[] hmac(String algorithm, byte[] key, String prefix, byte[] rest) {
        try {
            Mac mac = Mac.getInstance(algorithm);
            mac.init(new SecretKeySpec(key, algorithm));
            mac.update(prefix.getBytes(UTF_8));
            return mac.doFinal(rest);
        } catch (GeneralSecurityException impossible) {
            throw new AssertionError("Every JDK has " + algorithm, impossible);
        }
    }

    /** Compares in constant time, so that timing does not reveal how much of a guess was right. */
    public static boolean same(String presented, String expected) {
        return MessageDigest.isEqual(Digests.sha256(presented), Digests.sha256(expected));
    }
}
