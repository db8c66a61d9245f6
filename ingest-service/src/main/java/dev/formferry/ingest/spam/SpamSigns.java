package dev.formferry.ingest.spam;

import dev.formferry.model.fields.PersonsName;
import dev.formferry.model.records.Field;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** What marks a post as spam with near certainty, on any form and in any language. Each sign takes linear time. */
final class SpamSigns {

    // A count of links, a word list or a ready-made model would each hold too many real messages.
    private static final Pattern FORUM_LINK = Pattern.compile(
            "(?i)\\[(?:url|link)(?:=[\"']?|])https?://[^\\[]{4,500}+(?:\\[/?[biu]][^\\[]{0,500}+){0,4}\\[/(?:url|link)]");

    /** People put quotes around the address. The programs that post to forums do not. */
    private static final Pattern BARE_ANCHOR =
            Pattern.compile("(?i)<a href=https?://[^<>\\s]{1,500}+>[^<]{1,500}+</a>");

    /** Whoever asks for help with markup shows more of it, or says what it is. */
    private static final Pattern ABOUT_CODE =
            Pattern.compile("(?i)`|\\[code]|bb ?-?code|markup|(?<![\\w./-])(html|tag)\\b|</(?!a>|b>|strong>)[a-z]");

    private static final Pattern LINK = Pattern.compile("(?i)https?://\\S");

    private static final Pattern WORD = Pattern.compile("(?<!\\S)\\pL++[,.!:]?(?!\\S)");

    private static final int WORDS_OF_AN_ADVERT = 6;

    private static final int DISGUISED_WORDS = 5;

    /** Cyrillic letters that look like Latin ones. */
    private static final String LIKE_LATIN = "аеорсухіјѕԁһԛԝАВЕКМНОРСТХІЈЅ";

    private SpamSigns() {}

    static Optional<Doubt> in(List<Field> fields) {
        if (fields.stream().map(Field::text).anyMatch(SpamSigns::hasForumMarkup)
                && fields.stream()
                        .noneMatch(field -> ABOUT_CODE.matcher(field.text()).find())) {
            return Optional.of(Doubt.FORUM_MARKUP);
        }
        for (Field field : fields) {
            String text = field.text();
            if (text.contains("://") && isAdvert(text) && PersonsName.isFor(field)) {
                return Optional.of(Doubt.ADVERT_AS_NAME);
            }
            if (!Text.isAscii(text) && isDisguised(text)) {
                return Optional.of(Doubt.DISGUISED_WORDS);
            }
        }
        return RandomLetters.fill(fields) ? Optional.of(Doubt.RANDOM_LETTERS) : Optional.empty();
    }

    private static boolean hasForumMarkup(String text) {
        return text.contains("://")
                && (FORUM_LINK.matcher(text).find() || BARE_ANCHOR.matcher(text).find());
    }

    /**
     * Spammers put an advert in the name field and a victim's address beside it, so that the auto-reply carries the
     * advert.
     */
    private static boolean isAdvert(String name) {
        return LINK.matcher(name).find() && WORD.matcher(name).results().count() >= WORDS_OF_AN_ADVERT;
    }

    /**
     * Several words have Cyrillic look-alikes among their Latin letters. People who type in both alphabets mix them up too,
     * and so does a wrong encoding, but then there are other Cyrillic letters as well.
     */
    private static boolean isDisguised(String text) {
        int mixedWords = 0;
        boolean latin = false;
        boolean cyrillic = false;
        for (int at = 0; at <= text.length(); at++) {
            char c = at < text.length() ? text.charAt(at) : ' ';
            if (c >= 0x0400 && c <= 0x052F) {
                if (LIKE_LATIN.indexOf(c) < 0) {
                    return false;
                }
                cyrillic = true;
            } else if (Character.isLetter(c)) {
                latin = true;
            } else {
                mixedWords += latin && cyrillic ? 1 : 0;
                latin = false;
                cyrillic = false;
            }
        }
        return mixedWords >= DISGUISED_WORDS;
    }
}
