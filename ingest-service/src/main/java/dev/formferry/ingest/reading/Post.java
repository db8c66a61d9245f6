package dev.formferry.ingest.reading;

import static java.util.stream.Collectors.toSet;

import dev.formferry.ingest.reading.Decoder.Encoding;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.Honeypots;
import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.Typing;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a visitor sent, decoded, with the control fields told from the rest. */
public final class Post {
    public static final String SUBJECT = "_subject";
    public static final String REPLY_TO = "_replyto";
    public static final String NEXT = "_next";
    public static final String HONEYPOT = "_gotcha";
    public static final String FORM_NAME = "access_key";

    /** Set by our error page: the page that the visitor started from. */
    public static final String PAGE = "_formferry_page";

    /** Web3Forms' and many themes' name for the answer. */
    public static final String OTHER_RECAPTCHA_FIELD = "recaptcha_response";

    private static final Map<String, String> CONTROLS = Map.ofEntries(
            Map.entry(SUBJECT, SUBJECT),
            Map.entry(REPLY_TO, REPLY_TO),
            Map.entry(NEXT, NEXT),
            Map.entry("_redirect", NEXT),
            Map.entry(PAGE, PAGE),
            Map.entry(Decoder.CHARSET_FIELD, Decoder.CHARSET_FIELD));
    private static final Set<String> CAPTCHA_FIELDS = Stream.of(CaptchaSettings.Provider.values())
            .map(CaptchaSettings.Provider::field)
            .collect(toSet());

    private final FormSettings form;
    private final List<Field> all;
    private final List<Upload> uploads;
    private final Map<String, List<Field>> controls = new LinkedHashMap<>();
    private final List<Field> ordinary = new ArrayList<>();

    private final List<Field> kept;
    private final Encoding encoding;
    private final Optional<ReplyAddress> replyAddress;

    private Post(
            FormSettings form, List<Field> all, List<Upload> uploads, Encoding encoding, Map<String, String> aliases) {
        this.form = form;
        this.all = all;
        this.uploads = uploads;
        this.encoding = encoding;
        for (Field field : all) {
            String role = roleOf(field, aliases);
            if (role != null) {
                controls.computeIfAbsent(role, first -> new ArrayList<>()).add(field);
            }
            // A reply address that no header can carry is still the visitor's text.
            if (role == null || (role.equals(REPLY_TO) && !isOneAddress(field))) {
                ordinary.add(field);
            }
        }
        this.kept = ordinary.stream()
                .filter(field -> Mending.twinOf(field.name(), form.content()).isEmpty())
                .toList();
        this.replyAddress = ReplyAddress.find(controls.getOrDefault(REPLY_TO, List.of()), ordinary, form);
    }

    public static Post of(RawPost raw, FormSettings form, Map<String, String> aliases) throws IOException {
        Decoder decoder = new Decoder(raw, form.content());
        List<Upload> uploads = decoder.uploads(raw);
        List<Field> fields = decoder.takeFields(raw, uploads);
        return new Post(form, fields, uploads, decoder.encoding(), aliases);
    }

    /** What is left of a post that was refused for its size. It is for the error page alone. */
    public static Post ofRefused(RawPost raw, FormSettings form, Map<String, String> aliases) throws IOException {
        Decoder decoder = new Decoder(raw, form.content());
        return new Post(
                form, Limits.forAPage(decoder.fieldsOf(raw.parts)), decoder.uploads(raw), decoder.encoding(), aliases);
    }

    /** Fields that did not come in a request, cleaned and limited as if they had. */
    public static Post of(List<Field> fields, FormSettings form) {
        FieldCollector collected = new FieldCollector();
        fields.forEach(collected::add);
        List<Field> cleaned = collected.fields();
        if (!Limits.fit(cleaned)) {
            throw Limits.tooMuchText();
        }
        List<Field> mended = cleaned.stream()
                .map(field -> Mending.mend(field, form.content()))
                .toList();
        return new Post(form, mended, List.of(), Encoding.NONE, Map.of());
    }

    private @Nullable String roleOf(Field field, Map<String, String> aliases) {
        String name = Text.lowerCase(field.name());
        if (Honeypots.include(name, form.spam().honeypot())) {
            return HONEYPOT;
        }
        if (form.spam().captcha() != null && name.replace('-', '_').equals(OTHER_RECAPTCHA_FIELD)) {
            return CaptchaSettings.Provider.RECAPTCHA.field();
        }
        return CAPTCHA_FIELDS.contains(name) ? name : CONTROLS.getOrDefault(name, aliases.get(name));
    }

    private static boolean isOneAddress(Field field) {
        List<String> filled = field.values().stream()
                .filter(value -> !value.isEmpty())
                .distinct()
                .toList();
        return filled.isEmpty()
                || (filled.size() == 1
                        && Mailbox.sendable(Typing.plain(filled.get(0))).isPresent());
    }

    /** Every field, for the rules: an older Formspree form has its address in {@code _replyto} alone. */
    public List<Field> all() {
        return all;
    }

    public List<Upload> uploads() {
        return uploads;
    }

    /** The fields that the owner gets. */
    public List<Field> kept() {
        return kept;
    }

    /** The fields that a visitor may have typed. */
    public List<Field> typed() {
        Set<Field> visible = new HashSet<>(form.content().answers(ordinary));
        visible.addAll(controls.getOrDefault(REPLY_TO, List.of()));
        return all.stream()
                .filter(field -> visible.contains(field)
                        || form.content().ruleKey(field.name()).isPresent())
                .toList();
    }

    /** Whether plain inputs could send it again. A signature can be drawn only on the site's own page. */
    public boolean fitsPlainInputs() {
        return Limits.fit(all)
                && uploads.stream().allMatch(upload -> upload.source() == Upload.Source.FILE_INPUT)
                && !(form.content().takesFiles() && valuesOf(all).anyMatch(ScriptSlips::isFileAsText));
    }

    /** The control fields that a second try must carry too. */
    public Map<String, String> hidden() {
        Map<String, String> hidden = new LinkedHashMap<>();
        List.of(FORM_NAME, SUBJECT, NEXT).forEach(role -> control(role).ifPresent(value -> hidden.put(role, value)));
        ordinary.stream()
                .filter(field -> form.content().isForeignSetting(field.name()))
                .forEach(field -> hidden.put(field.name(), field.text()));
        hidden.keySet().removeIf(form.content().fields()::containsKey);
        return hidden;
    }

    /** The first filled value of a control field, however often and in whichever case it was sent. */
    public Optional<String> control(String role) {
        return valuesOf(controls.getOrDefault(role, List.of())).findFirst();
    }

    /** Whether the page has this control field, even if it is empty. */
    public boolean hasControl(String role) {
        return controls.containsKey(role);
    }

    public boolean fillsHoneypot() {
        return valuesOf(controls.getOrDefault(HONEYPOT, List.of())).anyMatch(value -> !value.equalsIgnoreCase("false"));
    }

    public Optional<String> replyTo() {
        return replyAddress.map(ReplyAddress::address);
    }

    /** The same, unless it is a guess. */
    public Optional<String> statedReplyTo() {
        return replyAddress.filter(found -> !found.guessed()).map(ReplyAddress::address);
    }

    public Optional<Charset> guessedCharset() {
        return encoding.guessedCharset();
    }

    public boolean cameFromMobirise() {
        return encoding.mobirise();
    }

    boolean cameAsJson() {
        return encoding.json();
    }

    private static Stream<String> valuesOf(List<Field> fields) {
        return fields.stream().flatMap(field -> field.values().stream()).filter(value -> !value.isEmpty());
    }
}
