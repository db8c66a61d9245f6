package dev.formferry.storage.logins;

import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A browser that is logged in, or a link that logs one in. It is stored under a digest of the cookie or the token, so whoever reads Kafka cannot use it.
 *
 * @param seal for the administrator, a digest that no longer fits once the admin token is changed
 */
public record Login(String name, Instant until, @Nullable String seal) {

    /** The name of whoever logs in with the admin token. Every other name is an address. */
    public static final String ADMIN = "admin";

    public static final RecordType<Login> TYPE = RecordKind.LOGIN.memo(Login.class);
}
