package dev.formferry.model.forms;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.tokens.Tokens;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;

/**
 * The configuration of one moment, with the generation that each form's name then meant.
 *
 * @param generations by name, including deleted forms whose name has not been reused. Any other name has generation 0
 * @param tokensSince by name, for the forms that have taken their name over from another
 */
public record InForce(Config config, Map<String, Integer> generations, Map<String, Instant> tokensSince) {

    public int generationOf(String name) {
        return generations.getOrDefault(name, 0);
    }

    /** The {@link FormKeys key} of the form with this name, which may also be a numbered name. */
    public String keyOf(String name) {
        return FormKeys.nameIn(name).equals(name) ? FormKeys.of(name, generationOf(name)) : FormKeys.ofNumbered(name);
    }

    /** Leaves out the tokens that were made for an earlier form of the same name. */
    public Tokens valid(Tokens all) {
        return tokensSince.isEmpty()
                ? all
                : new Tokens(
                        all.version(),
                        all.tokens().stream()
                                .filter(token -> !token.created()
                                        .isBefore(tokensSince
                                                .getOrDefault(token.form(), Instant.EPOCH)
                                                .truncatedTo(ChronoUnit.SECONDS)))
                                .toList());
    }
}
