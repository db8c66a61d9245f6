package dev.formferry.web.markup;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.regex.Pattern;

/** Tells which of a post's fields the site has filled in itself. A post does not say so, so names and rules must. */
public final class HiddenInputs {
    private static final Pattern SITES_OWN = Pattern.compile(
            "(?i)_(?!replyto$).*|utm_.*|(g|fb|ms)cl(k)?id|.*csrf.*|(.*[-_.])?(token|nonce)|(form|page)[-_.]?(id|name|url|title|type)|referer");
    private static final Pattern VISITORS_OWN = Pattern.compile("(?i)name|mail|phone|company|subject|_replyto");

    /** With this many words, a value is somebody's writing and no site's tag. */
    private static final int SENTENCE = 5;

    private static final int LONGEST_NAME = 60;

    private HiddenInputs() {}

    /** Whether the field can be left out of what the visitor wrote. A rule or a label makes any field a visitor's. */
    public static boolean surelyInclude(Field field, FormSettings form) {
        return isNamedAsOne(field, form) && form.content().ruleKey(field.name()).isEmpty();
    }

    private static boolean isNamedAsOne(Field field, FormSettings form) {
        return field.name().length() <= LONGEST_NAME
                && SITES_OWN.matcher(field.name()).matches()
                && !form.content().labels().containsKey(field.name())
                && field.values().stream().noneMatch(HiddenInputs::isWriting);
    }

    /** On a form that has rules, a field without one is more likely the site's, unless it looks like an answer. */
    static boolean mayInclude(Field field, FormSettings form) {
        String name = field.name();
        boolean described = form.content().fields().isEmpty()
                || form.content().ruleKey(name).isPresent()
                || form.content().isList(name)
                || form.content().labels().containsKey(name)
                || name.endsWith("_confirmation");
        boolean answered = VISITORS_OWN.matcher(name).find()
                || Input.LONG_TEXT.matcher(name).find()
                || field.values().stream().anyMatch(HiddenInputs::isWriting);
        // A hidden input would put the password into the page.
        return !Passwords.isNamed(name) && (isNamedAsOne(field, form) || !(described || answered));
    }

    private static boolean isWriting(String value) {
        return value.contains("\n")
                || value.split(" ", SENTENCE).length == SENTENCE
                || value.codePoints().anyMatch(Text::isUnspaced);
    }
}
