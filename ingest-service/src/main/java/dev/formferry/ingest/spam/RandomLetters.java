package dev.formferry.ingest.spam;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.fields.ForeignSettings;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.fields.PersonsName;
import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Bots that try a form out fill each of its fields with letters such as "QhTzWkLpXaRvNe". */
final class RandomLetters {

    /** If only one field looks random, that field must be longer and less like words. */
    private static final int SHORTEST_ALONE = 12;

    /** The parts of "LaToyaMcCoy" and "getElementById". */
    private static final Pattern PART = Pattern.compile("[A-Z]?[a-z]++");

    private static final Pattern VOWEL = Pattern.compile("(?i)[aeiouy]");

    private static final Pattern ONLY_LETTERS = Pattern.compile("[A-Za-z]{8,100}+");
    private static final Pattern HUMP = Pattern.compile("[a-z][A-Z]");

    private RandomLetters() {}

    /**
     * Whether the fields hold only random letters. A voucher's code or a video's id looks random too, so a post with
     * real text in it passes.
     */
    static boolean fill(List<Field> fields) {
        if (fields.stream().noneMatch(RandomLetters::keepsChangingCase)) {
            return false;
        }
        List<Field> answers = fields.stream()
                .filter(field -> field.text().codePoints().anyMatch(Character::isLetter))
                .filter(field -> !ForeignSettings.include(field.name())
                        && !Passwords.isNamed(field.name())
                        && !Mailbox.isAddress(field.text()))
                .toList();
        List<Field> odd =
                answers.stream().filter(RandomLetters::keepsChangingCase).toList();
        List<Field> written =
                answers.stream().filter(field -> !keepsChangingCase(field)).toList();
        Optional<Field> message =
                UsualFields.messageField(fields).filter(field -> !field.text().isEmpty());
        if (message.map(written::contains).orElseGet(() -> written.stream().anyMatch(RandomLetters::isSentence))) {
            return false;
        }
        boolean personal =
                message.filter(odd::contains).isPresent() || odd.stream().anyMatch(RandomLetters::isRealName);
        String letters = odd.stream().map(Field::text).collect(joining(" "));
        return odd.size() == 1
                ? personal
                        && written.isEmpty()
                        && letters.length() >= SHORTEST_ALONE
                        && shareOfSyllables(letters) < 0.55
                : odd.size() >= (personal ? 2 : 3) && shareOfSyllables(letters) < 0.7;
    }

    /** People make up user names such as "xXPvPMasterXx". */
    private static boolean isRealName(Field field) {
        return PersonsName.isFor(field) && !FieldNames.gist(field.name()).equals("username");
    }

    private static boolean isSentence(Field field) {
        return field.text().split("\\s+", 4).length == 4
                || field.text().codePoints().anyMatch(Text::isUnspaced);
    }

    /** The share of the letters that form syllables: about 0.4 for random letters, and near 1 for words run together. */
    private static double shareOfSyllables(String letters) {
        return PART.matcher(letters)
                        .results()
                        .map(MatchResult::group)
                        .filter(part -> VOWEL.matcher(part).find())
                        .mapToDouble(String::length)
                        .sum()
                / letters.length();
    }

    /** Whether the value has only letters, and a capital follows a small letter more than once. */
    private static boolean keepsChangingCase(Field field) {
        String value = field.text();
        return ONLY_LETTERS.matcher(value).matches()
                && HUMP.matcher(value).results().count() >= 2;
    }
}
