package dev.formferry.model.text;

import com.ibm.icu.text.IDNA;
import java.util.Optional;

public final class Domains {
    private Domains() {}

    /**
     * Converts a domain to ASCII as browsers do. The JDK follows an older standard, which turns straße.de into another
     * domain.
     */
    public static Optional<String> ascii(String domain) {
        if (Text.isAscii(domain)) {
            return Optional.of(domain);
        }
        IDNA.Info info = new IDNA.Info();
        String ascii = IDNA.getUTS46Instance(IDNA.NONTRANSITIONAL_TO_ASCII)
                .nameToASCII(domain, new StringBuilder(), info)
                .toString();
        // Some characters stand for a slash or an @, and would end the name early.
        return Optional.of(ascii).filter(name -> !info.hasErrors() && name.matches("[\\w*.-]+"));
    }
}
