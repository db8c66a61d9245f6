package dev.formferry.storage.forms;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.tokens.Tokens;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The configuration of one moment, with the generation that each form's name then meant.
 *
 * @param generations by name, including forms that are gone and whose name has not been reused. Any other name has generation 0
 * @param tokensSince by name, for the forms that have taken their name over from another
 * @param joined for the key of each form that has been joined to another, the key that stands for both
 * @param keysByClient the keys of the forms that each client has or had
 * @param settled false until the records of the forms have been read. Until then a name may be given the wrong generation
 */
public record InForce(
        Config config,
        Map<String, Integer> generations,
        Map<String, Instant> tokensSince,
        Map<String, String> joined,
        Map<String, Set<String>> keysByClient,
        boolean settled) {

    /** @param all the file's forms first, then the console's, then those that have ended, the last of them first */
    static InForce of(Config base, List<Generation> all, Lineage lineage, boolean settled) {
        Map<String, FormSettings> forms = new LinkedHashMap<>(base.forms());
        Map<String, Integer> generations = new HashMap<>();
        Map<String, Instant> tokensSince = new HashMap<>();
        Map<String, String> joined = new HashMap<>();
        for (Generation form : all) {
            int main = lineage.mainGeneration(form.name(), form.number());
            if (main != form.number()) {
                joined.put(form.key(), FormKeys.of(form.name(), main));
            }
            if (generations.putIfAbsent(form.name(), main) == null) {
                Optional.ofNullable(form.since()).ifPresent(since -> tokensSince.put(form.name(), since));
                form.settings()
                        .filter(any -> form.endedAt() == null)
                        .ifPresent(own -> forms.putIfAbsent(form.name(), own));
            }
        }
        return new InForce(
                base.withForms(Collections.unmodifiableMap(forms)),
                generations,
                tokensSince,
                joined,
                keysByClient(all, joined),
                settled);
    }

    /** Forms that have been joined all belong to the client of the latest. */
    private static Map<String, Set<String>> keysByClient(List<Generation> all, Map<String, String> joined) {
        Map<String, Generation> latest = new HashMap<>();
        Map<String, Set<String>> keys = new HashMap<>();
        for (Generation form : all) {
            String client = latest.computeIfAbsent(joined.getOrDefault(form.key(), form.key()), first -> form)
                    .client();
            if (client != null) {
                keys.computeIfAbsent(client, first -> new HashSet<>()).add(form.key());
            }
        }
        return keys;
    }

    public Set<String> keysOfClient(String client) {
        return keysByClient.getOrDefault(client, Set.of());
    }

    /** The client that the form with this key belongs or belonged to. */
    public Optional<String> clientOf(String key) {
        return keysByClient.entrySet().stream()
                .filter(client -> client.getValue().contains(key))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    public int generationOf(String name) {
        return generations.getOrDefault(name, 0);
    }

    /** The {@link FormKeys key} of the form with this name, which may also be a numbered name. */
    public String keyOf(String name) {
        return FormKeys.nameIn(name).equals(name)
                ? FormKeys.of(name, generationOf(name))
                : mainKey(FormKeys.ofNumbered(name));
    }

    /** Tells the form that has this name from every other that has had it. */
    public String numberedOf(String name) {
        return FormKeys.numbered(name, generationOf(name));
    }

    /** The key that stands for this one and for all that are joined with it. */
    public String mainKey(String key) {
        return joined.getOrDefault(key, key);
    }

    /** The keys under which the submissions of the form with this name are stored. */
    public Set<String> keysOf(String name) {
        String main = keyOf(name);
        Set<String> keys = new HashSet<>(Set.of(main));
        joined.forEach((key, to) -> {
            if (to.equals(main)) {
                keys.add(key);
            }
        });
        return keys;
    }

    /** Leaves out the tokens that were made for an earlier form of the same name. */
    public Tokens valid(Tokens all) {
        if (tokensSince.isEmpty()) {
            return all;
        }
        Predicate<Tokens.Token> isOlder = token -> token.created()
                .isBefore(tokensSince.getOrDefault(token.form(), Instant.EPOCH).truncatedTo(ChronoUnit.SECONDS));
        return new Tokens(
                all.version(), all.tokens().stream().filter(isOlder.negate()).toList());
    }
}
