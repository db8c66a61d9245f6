package dev.formferry.console.index;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.fields.Passwords;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.Typing;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns text into search words, the same way for what is indexed and for what is typed. */
final class Words {
    private static final int SHORTEST_PREFIX = 3;
    private static final int MOST_TYPED_WORDS = 20;
    private static final int MOST_SPELLED_OUT = 30;

    /** Letters that are no base letter with an accent to Unicode, but are to people. */
    private static final Map<Integer, String> PLAIN = Map.of(
            (int) 'ß', "ss", (int) 'ø', "o", (int) 'ł', "l", (int) 'đ', "d", (int) 'æ', "ae", (int) 'œ', "oe",
            (int) 'ı', "i", (int) 'ς', "σ");

    /** Sorting a run of combining marks takes quadratic time, and so does lowering some letters. */
    private static final Pattern PIECE = Pattern.compile(".{1,200}", Pattern.DOTALL);

    private static final Pattern TYPED = Pattern.compile("(" + PhoneNumbers.SPELLING + ")(?!\\S)|\\S+");

    private Words() {}

    /** @param notes the texts of its notes */
    static String of(Submission submission, String notes) {
        StringBuilder text = new StringBuilder(notes);
        submission.fields().stream()
                .filter(field -> !Passwords.isIn(field))
                .forEach(field -> text.append('\n').append(String.join("\n", field.values())));
        submission.files().forEach(file -> text.append('\n').append(file.name()));
        Stream.of(submission.hints().subject(), submission.hints().replyTo())
                .filter(Objects::nonNull)
                .forEach(hint -> text.append('\n').append(hint));
        String numbers =
                PhoneNumbers.wordsIn(text.toString()).map(word -> word + " ").collect(joining());
        return fold(submission.id() + " " + text) + " " + numbers + formWord(submission.formKey());
    }

    /**
     * All typed words must occur, and nothing that is typed is query syntax. Only the last may be unfinished.
     *
     * @param nextWord the first word in the index that does not sort before a text
     */
    static Optional<String> query(String typed, @Nullable String form, Function<String, Optional<String>> nextWord) {
        List<MatchResult> parts = TYPED.matcher(Typing.plain(typed).replaceAll("\\p{Z}", " "))
                .results()
                .filter(part -> !fold(part.group()).isEmpty())
                .limit(MOST_TYPED_WORDS)
                .toList();
        List<String> clauses = new ArrayList<>();
        for (MatchResult part : parts) {
            String phrase = fold(part.group());
            String words = clauses.size() == parts.size() - 1 ? completed(phrase, nextWord) : quoted(phrase);
            clauses.add(part.group(1) == null ? words : orAsANumber(part.group(), words, nextWord));
        }
        Optional.ofNullable(form).filter(any -> !parts.isEmpty()).ifPresent(key -> clauses.add(quoted(formWord(key))));
        return Optional.of(String.join(" AND ", clauses)).filter(query -> !query.isEmpty());
    }

    /** Digits with spaces between them may also be several words, such as a year and an order's number. */
    private static String orAsANumber(String typed, String words, Function<String, Optional<String>> nextWord) {
        String apart = Stream.of(typed.split(" ", -1))
                .map(Words::fold)
                .filter(word -> !word.isEmpty())
                .map(Words::quoted)
                .collect(joining(" AND ", "(", ")"));
        return Stream.concat(
                        Stream.of(words, apart),
                        PhoneNumbers.beginningsOf(typed).map(start -> completed(start, nextWord)))
                .collect(joining(" OR ", "(", ")"));
    }

    /** SQLite reads every match of a prefix before it answers, where whole words stop at the first page. So a few are spelled out. */
    private static String completed(String phrase, Function<String, Optional<String>> nextWord) {
        int start = phrase.lastIndexOf(' ') + 1;
        String prefix = phrase.substring(start);
        if (prefix.length() < SHORTEST_PREFIX) {
            return quoted(phrase);
        }
        // No word has a space, so that sorts just after the word itself.
        List<String> longer = Stream.iterate(
                        nextWord.apply(prefix + " "),
                        word -> word.filter(found -> found.startsWith(prefix)).isPresent(),
                        word -> nextWord.apply(word.orElseThrow() + " "))
                .limit(MOST_SPELLED_OUT + 1)
                .map(word -> phrase.substring(0, start) + word.orElseThrow())
                .toList();
        return longer.size() > MOST_SPELLED_OUT
                ? quoted(phrase) + "*"
                : Stream.concat(Stream.of(phrase), longer.stream())
                        .map(Words::quoted)
                        .collect(joining(" OR ", "(", ")"));
    }

    private static String quoted(String phrase) {
        return '"' + phrase + '"';
    }

    /** The form as a word that folding never produces, so that the search itself can narrow to it. */
    private static String formWord(String form) {
        return "§" + HexFormat.of().formatHex(form.getBytes(UTF_8));
    }

    static String fold(String text) {
        StringBuilder words = new StringBuilder(text.length());
        Stream<String> pieces = Text.isAscii(text)
                ? Stream.of(text)
                : PIECE.matcher(text).results().map(piece -> Normalizer.normalize(piece.group(), Normalizer.Form.NFKD));
        pieces.forEach(piece -> {
            String plain = piece.toLowerCase(Locale.ROOT);
            for (int at = 0; at < plain.length(); at += Character.charCount(plain.codePointAt(at))) {
                append(plain.codePointAt(at), words);
            }
        });
        return words.toString().strip();
    }

    private static void append(int c, StringBuilder words) {
        int type = Character.getType(c);
        if (c >= 0x80 && (type == Character.OTHER_SYMBOL || Text.isUnspaced(c))) {
            // Each is a word, so that a phrase of them matches anywhere in a sentence.
            separate(words).appendCodePoint(c).append(' ');
        } else if (c >= 0x80 && PLAIN.containsKey(c)) {
            words.append(PLAIN.get(c));
        } else if (Character.isLetterOrDigit(c) || type == Character.COMBINING_SPACING_MARK) {
            words.appendCodePoint(c);
        } else if (type != Character.NON_SPACING_MARK) {
            separate(words);
        }
    }

    private static StringBuilder separate(StringBuilder words) {
        return words.isEmpty() || words.charAt(words.length() - 1) == ' ' ? words : words.append(' ');
    }
}
