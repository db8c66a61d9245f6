package dev.formferry.ingest.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.language.Language;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
    private static final Instant NOW = Instant.parse("2030-06-15T12:00:00Z");

    /** Each row: the rules of x, posts that pass, posts that fail. Posts are urlencoded and set apart by spaces. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            required                  ; x=0 x=false x[]=a                        ; y=1 x= x=%20 x[]=
            sometimes|required|min:3  ; y=1 x= x=abc                             ; x=ab
            nullable|string           ; x= x=1                                   ; x=a&x=b
            email                     ; x=a%2Bb@example.co.uk x=a@bücher.example x=é@example.com ; x=a x=a@b..c x=a(c)@example.com x=a@example.com%0ABcc:b
            email                     ; x=a@example.рф x=a@example.XN--P1AI x=a@EXAMPLE.COM ; x=robin@gmail x=a@gmail.c x=a@gmail.c0m x=a@10.0.0.1 x=a@[10.0.0.1]
            email:rfc,dns             ; x=robin@gmail.com                        ; x=robin@gmail
            email:rfc                 ; x=robin@intranet                         ; x=robin
            url                       ; x=https://example.com/ü?a#b x=http://[::1]:80 x=ftp://u:p@example.com ; x=example.com x=javascript://a%0Aalert(1) x=https://a%20b
            url:https                 ; x=https://example.com                    ; x=http://example.com
            integer                   ; x=007 x=00 x=-5 x=%2B5 x=-9223372036854775808 ; x=1.0 x=1e3 x=9223372036854775808 x=-
            numeric|between:-1.5,1e3  ; x=-1.5 x=1000.000 x=.5 x=1e-999999999    ; x=-1.51 x=1000.0001 x=1e999999999 x=1e99999999999999999999 x=one
            boolean                   ; x=1 x=0 x=ON x=Yes x=false x=off         ; x=2 x=maybe
            accepted                  ; x=on x=On x=TRUE x=yes x=1               ; y=1 x=0 x=no
            alpha                     ; x=Zoë x=हिन्दी                            ; x=a1 x=a+b
            alpha_num:ascii           ; x=a1                                     ; x=é x=a-1
            alpha_dash                ; x=a-1_é                                  ; x=a.b
            size:3                    ; x=a%0D%0Ab x=😀😀😀 x=a&x=b&x=c           ; x=ab x=3
            digits:4                  ; x=0042                                   ; x=42 x=-042
            digits_between:2,3        ; x=12 x=123                               ; x=1 x=1234
            in:"a,b",c                ; x=a,b x=c                                ; x=a x=C x=c&x=c
            array|in:a,b              ; x=a x=a&x=b                              ; x=a&x=z
            not_in:a,b                ; x=c x=c&x=d                              ; x=a x=c&x=b
            regex:/^\\w{2}\\s\\d$/u   ; x=éß+5                                   ; x=é-+5
            regex:{^.$}               ; x=😀                                     ; x=ab
            not_regex:#https?://#i    ; x=plain                                  ; x=see+HTTP://x
            confirmed                 ; x=a&x_confirmation=a y=1                 ; x=a x_confirmation=a x=a&x_confirmation=A
            sometimes|same:y          ; x=a&y=a z=1                              ; y=a x=a
            different:y               ; x=a&y=b x=a                              ; x=a&y=a
            required_if:y,a,b         ; y=c z=1 y=a&x=1                          ; y=b y=c&y=a
            required_unless:y,a       ; y=a x=1                                  ; y=b z=1
            required_with:y,z         ; w=1 y=                                   ; z=1
            required_without:y        ; y=1                                      ; y=
            prohibited                ; x= y=1                                   ; x=0
            starts_with:a,b|ends_with:z ; x=az x=bz                              ; x=cz x=ay
            uuid                      ; x=123e4567-e89b-12d3-a456-426614174000   ; x=123e4567
            date                      ; x=2028-02-29 x=2030-06-15T08:30:00.5Z x=31.12.2030 x=12/31/2030 x=1+May+2030 x=may+1,+2030 x=2030-06 ; x=2030-02-29 x=31/12/2030 x=soon
            after:today               ; x=2030-06-16 x=2030-06-15T00:01          ; x=2030-06-15 x=soon
            before:y                  ; x=2030-01-01&y=2030-01-02 x=2030-01-01   ; x=2030-01-02&y=2030-01-02 x=soon
            gt:5|lte:y                ; x=6&y=6.0                                ; x=5&y=9 x=7&y=6 x=7
            gte:y|lt:z                ; x=ab&y=ab&z=abc                          ; x=a&y=ab&z=abc x=abc&y=a&z=abc
            numeric|lt:y              ; x=3&y=4                                  ; x=3&y=plenty x=3
            gte:y                     ; x=30&y=4                                 ; x=300&y=no
            filled                    ; y=1 x=a                                  ; x= x[]=
            sometimes|filled          ; y=1                                      ; x=
            present                   ; x= x=a x[a]=                             ; y=1
            decimal:1,2|max:10        ; x=9.5 x=-.25 x=9,95                      ; x=9 x=9.125 x=1e1 x=10.5
            distinct:ignore_case      ; x=a x=a&x=b                              ; x=a&x=A
            accepted_if:y,a           ; y=b y=a&x=0&x=on                         ; y=a y=a&x=0
            required_with_all:y,z     ; y=1 y=1&z=1&x=1                          ; y=1&z=1
            required_without_all:y,z  ; y=1 z=1                                  ; w=1
            min_digits:2|max_digits:3 ; x=07 x=123                               ; x=1 x=1234 x=1.5
            lowercase                 ; x=zoë-1                                  ; x=zoË
            uppercase                 ; x=ZOË-1                                  ; x=ZOë
            email:rfc,dns|unique:users,email ; x=a@example.com                   ; x=a
            date_format:d/m/Y|after:02/01/2030 ; x=01/02/2030                    ; x=1/2/2030 x=01/01/2030 x=30/02/2030 x=2030-02-01
            date_format:H:i,g:i A|before:y ; x=09:30&y=17:00 x=9:30+pm&y=22:00   ; x=24:00 x=9:30 x=18:00&y=17:00
            date_format:Y-m-d\\TH:i   ; x=2030-01-02T03:04                       ; x=2030-01-02
            after_or_equal:today      ; x=2030-06-15                             ; x=2030-06-14
            before_or_equal:-18 years ; x=2012-06-15                             ; x=2012-06-16
            date_equals:tomorrow      ; x=16.6.2030                              ; x=2030-06-17
            no_html                   ; x=a+<+b x=I+<3+you+>+me x=<me@example.com> x=<https://example.com> x=1<2 ; x=<b>a x=a</p> x=<br/> x=<img+src%3Dx x=<img+src+%3D+"<"+onerror%3Dx> x=<!--
            """)
    void aRuleMeansWhatLaravelAndBrowsersMean(String rules, String passing, String failing) {
        FormSettings form = Posts.form("fields:\n  x: '" + rules + "'");
        assertThat(passing.split(" +", -1))
                .allSatisfy(body -> assertThat(check(form, body)).as(body).isEmpty());
        assertThat(failing.split(" +", -1))
                .allSatisfy(body -> assertThat(check(form, body))
                        .as(body)
                        .isNotEmpty()
                        .allMatch(violation -> violation.field().equals("x")));
    }

    @Test
    void allFailuresAreReportedInSentencesUnlessTheFieldBails() {
        FormSettings form = Posts.form(
                "fields: {first_name: required, email: 'required|email', code: 'alpha|min:3', pin: 'bail|alpha|min:3', topics.*: 'in:a,b'}");
        assertThat(check(form, "email=&code=1&pin=1&topics=a&topics=z"))
                .extracting(Violation::field, Violation::code, Violation::message)
                .containsExactly(
                        tuple("first_name", "REQUIRED_FIELD_MISSING", "The first name field is required."),
                        tuple("email", "REQUIRED_FIELD_EMPTY", "The email field is required."),
                        tuple("code", "ALPHA", "The code field may contain only letters."),
                        tuple("code", "MIN", "The code field must be at least 3 characters."),
                        tuple("pin", "ALPHA", "The pin field may contain only letters."),
                        tuple("topics.1", "IN", "The selected topics is not one of the choices."));
    }

    @Test
    void aFormSpeaksItsOwnLanguageAndCanBeStrict() {
        FormSettings form = Posts.form("""
                strict: true
                fields: {name: required, text: "min:5"}
                labels: {name: nom}
                messages: {required: ":Attribute est requis.", text.min: "Au moins :min caractères.", strict: "Champ inconnu : :attribute"}
                """);
        assertThat(check(form, "text=a&extra=$1&_subject=fine"))
                .extracting(Violation::message)
                .containsExactly("Nom est requis.", "Au moins 5 caractères.", "Champ inconnu : extra");
    }

    @Test
    void wildcardsReachIntoJsonAndALoneValue() {
        FormSettings form =
                Posts.form("fields: {rows: 'required|array', rows.*.qty: 'required|integer', tags.*: 'max:2'}");
        assertThat(new FormValidator(form)
                        .check(
                                Posts.read(
                                        form,
                                        "application/json",
                                        "{\"rows\": [{\"qty\": 1}, {\"other\": 1}], \"tags\": \"long\"}"),
                                NOW,
                                form.language()))
                .extracting(Violation::field)
                .containsExactly("rows.1.qty", "tags.0");
    }

    @Test
    void bracketNamesMeetTheSameRulesAsJson() {
        FormSettings form = Posts.form("""
        strict: true
        fields: {contact.email: required|email, "old[name]": required, rows.*.qty: "required|integer|lte:rows.*.max|distinct", rows.*.max: integer, tags: array|max:2}
        """);
        assertThat(
                        check(
                                form,
                                "contact[email]=a@example.com&old[name]=x&rows[][qty]=1&rows[][qty]=2&rows[][max]=1&rows[][max]=2&tags[0]=a&form-name=contact"))
                .isEmpty();
        assertThat(
                        check(
                                form,
                                "contact[email]=x&rows[0][qty]=&rows[a][qty]=5&rows[a][max]=4&tags[0]=a&tags[1]=b&tags[2]=c&contact[more]=1"))
                .extracting(Violation::field, Violation::input, Violation::code)
                .containsExactly(
                        tuple("contact.email", "contact[email]", "TYPE_EMAIL"),
                        tuple("old[name]", "old[name]", "REQUIRED_FIELD_MISSING"),
                        tuple("rows.0.qty", "rows[0][qty]", "REQUIRED_FIELD_EMPTY"),
                        tuple("rows.a.qty", "rows[a][qty]", "LTE"),
                        tuple("tags", "tags", "MAX"),
                        tuple("contact[more]", "contact[more]", "UNKNOWN_FIELD"));
        assertThat(check(form, "contact[email]=a@example.com&contact.email=x&old.name=x"))
                .extracting(Violation::message)
                .containsExactly("The contact email field must be a valid email address.");
    }

    @Test
    void todayIsTheFormsOwn() {
        String rule = "fields: {x: 'date_equals:today'}\ntime-zone: ";
        assertThat(check(Posts.form(rule + "Pacific/Auckland"), "x=2030-06-16")).isEmpty();
        assertThat(check(Posts.form(rule + "Europe/Lisbon"), "x=2030-06-16"))
                .extracting(Violation::message)
                .containsExactly("The x field must be a date equal to today.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        numeric | 1,500     | could be a decimal comma or a thousands separator. Write 1500 or 1.500.
        numeric | 1.500,25  | without thousands separators
        integer | 1,500     | without thousands separators
        integer | 1.500     | must be a whole number
        lt:y    | 3&y=many  | is compared with y, which must be a number
        """)
    void aNumberThatLooksRightIsRefusedWithItsReason(String rule, String value, String reason) {
        assertThat(check(Posts.form("fields: {x: '" + rule + "'}"), "x=" + value)
                        .get(0)
                        .message())
                .contains(reason);
    }

    @Test
    void everyRuleHasItsWordsInEveryLanguage() {
        Map<String, String> parameters = Map.of(
                "between|digits_between",
                ":2,3",
                "min|size|.*digits|decimal",
                ":9",
                "max",
                ":0",
                "required_if|accepted_if",
                ":y,a",
                "required_unless",
                ":y,b",
                "required_with(_all)?|same|different|[gl]te?",
                ":y",
                "required_without.*|in|not_in|starts_with|ends_with",
                ":z",
                ".*regex",
                ":/z/",
                "after.*|before.*|date_equals",
                ":today",
                "date_format",
                ":Y");
        for (Language language : Language.all()) {
            String fields = Catalog.names().stream()
                    .map(rule -> "x" + rule + ": '" + rule
                            + (rule.matches("mimes|extensions")
                                    ? ":pdf"
                                    : rule.equals("mimetypes")
                                            ? ":image/*"
                                            : parameters.entrySet().stream()
                                                    .filter(kind -> rule.matches(kind.getKey()))
                                                    .map(Map.Entry::getValue)
                                                    .findFirst()
                                                    .orElse(""))
                            + "'")
                    .collect(joining(", "));
            FormSettings form = Posts.form("language: " + language.tag() + "\nfields: {" + fields + "}");
            assertThat(Stream.of("=", "=<b>Z", "=5", "[]=z", "=a")
                            .flatMap(value -> check(
                                    form,
                                    Catalog.names().stream()
                                            .map(rule -> "x" + rule + value)
                                            .collect(joining("&", "y=a&", "")))
                                    .stream()))
                    .hasSizeGreaterThan(150)
                    .noneMatch(violation -> violation.message().matches(".*(?<!https):[a-z].*"));
        }
    }

    @Test
    void aFileIsJudgedByItsTypeOrByItsName() {
        FormSettings form =
                Posts.form("fields: {a: 'mimetypes:application/x-pdf,image/*', b: 'extensions:pdf,tar.gz'}");
        assertThat(checkFile(form, "a", "a.txt", "%PDF-1.7\n")).isEmpty();
        assertThat(checkFile(form, "a", "a.pdf", "text")).containsExactly("MIMETYPES");
        assertThat(checkFile(form, "b", "A.TAR.GZ", "text")).isEmpty();
        assertThat(checkFile(form, "b", "a.txt", "%PDF-1.7\n")).containsExactly("EXTENSIONS");
    }

    @Test
    void whatIsTakenAndNotDoneIsAWarning(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("formferry.yml"),
                "mail: {driver: inbox}\nforms: {a: {to: a@example.com, fields: {x: 'email:rfc,dns|unique:members'}}}");
        assertThat(String.join(
                        "\n",
                        new ConfigReader(file, Map.of(), List.of(new RuleCheck()))
                                .read()
                                .warnings()))
                .contains("DNS is not asked", "knows no table members");
    }

    @Test
    void filesAreJudgedByContentAndInKilobytes() throws IOException {
        FormSettings form = Posts.form("fields: {cv: 'mimes:pdf,docx,csv|max:1', photo: image}");
        String png = "\u0089PNG\r\n\u001a\n";
        assertThat(checkFile(form, "cv", "a.exe", "%PDF-1.7\n")).isEmpty();
        assertThat(checkFile(form, "cv", "a.csv", "a,b\n1,2\n")).isEmpty();
        assertThat(checkFile(form, "cv", "a.docx", zipOf("word/document.xml"))).isEmpty();
        assertThat(checkFile(form, "photo", "a.jpg", png)).isEmpty();
        assertThat(checkFile(form, "cv", "a.pdf", "\u0001\u0002\u0003 no document"))
                .containsExactly("MIMES");
        assertThat(checkFile(form, "cv", "a.pdf", "plain text")).containsExactly("MIMES");
        assertThat(checkFile(form, "cv", "a.docx", zipOf("setup.exe"))).containsExactly("MIMES");
        assertThat(checkFile(form, "cv", "a.pdf", "%PDF-1.7\n" + "x".repeat(1016)))
                .containsExactly("MAX");
        assertThat(checkFile(form, "photo", "a.png", "<svg xmlns=\"http://www.w3.org/2000/svg\"/>"))
                .containsExactly("IMAGE");
        assertThat(checkFile(
                        form,
                        "cv",
                        "a.csv",
                        new String("имя,город\nИван,Тверь\n".getBytes(Charset.forName("windows-1251")), ISO_8859_1)))
                .isEmpty();
        assertThat(checkFile(form, "other", "a.png", png)).isEmpty();
        assertThat(checkFile(Posts.form("strict: false"), "other", "a.png", png))
                .containsExactly("NO_FILE_UPLOADS");
    }

    /** With backtracking or big numbers these would run for hours or overflow the stack. */
    @ParameterizedTest
    @ValueSource(strings = {"9", "0", "a", "a.", "<a ", "<", "(", "http://a", "1e9"})
    @Timeout(60)
    void theLongestValueIsRefusedLikeAnyOther(String piece) {
        FormSettings form = Posts.form(
                "fields:\n  x: [numeric, 'max:5', integer, email, url, date, alpha_dash, no_html, 'gt:x', 'regex:/^(a+)+$/']");
        assertThat(check(form, "x=" + piece.repeat(250_000 / piece.length()) + "!"))
                .extracting(Violation::code)
                .contains("TYPE_NUMERIC", "TYPE_EMAIL", "DATE", "REGEX");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            requierd         ; :6: forms.test.fields.x: unknown rule "requierd". Did you mean "required"?
            max              ; the rule max takes 1 parameter after a colon
            max:ten          ; the rule max takes a number, not "ten"
            between:5,1      ; takes the smaller number first
            regex:/^(a|b)$/  ; write the rules as a list
            regex:/(?=a)/    ; Look-arounds and back-references are not supported
            mimes:pfd2       ; does not know "pfd2"
            after:2030-13-01 ; takes a date
            after:next monday ; takes a date
            required|captcha ; set the form's captcha
            exists:users,id  ; list the values with in:
            date_format:Y-Q  ; does not know the letter Q
            file|unique      ; unique works on a text field
            """)
    void aWrongRuleIsFoundWhenTheFileIsRead(String rules, String message) {
        assertThatThrownBy(() -> Posts.form("fields:\n  x: " + rules)).hasMessageContaining(message);
    }

    private static List<Violation> check(FormSettings form, String body) {
        return new FormValidator(form).check(Posts.read(form, Posts.URLENCODED, body), NOW, form.language());
    }

    private static List<String> checkFile(FormSettings form, String field, String name, String content) {
        byte[] body = Posts.parts(Posts.part("name=" + field + "; filename=" + name, content))
                .getBytes(ISO_8859_1);
        return new FormValidator(form)
                .check(Posts.read(form, Posts.MULTIPART, body), NOW, form.language()).stream()
                        .map(Violation::code)
                        .toList();
    }

    private static String zipOf(String entry) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry(entry));
        }
        return bytes.toString(ISO_8859_1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
        regex:/^[a-z '-]+$/i ; O’Neil           ; O'Neil
        regex:/^[a-z’]+$/i   ; O’Neil           ; O’Neil
        regex:/^[a-z'’]+$/i  ; O’Neil           ; O’Neil
        in:St John's,Leeds   ; St John’s        ; St John's
        in:St John’s,Leeds   ; St John's        ; St John’s
        starts_with:d'       ; d‘Arc            ; d'Arc
        email                ; o’neil@gmail.com ; o'neil@gmail.com
        not_regex:/http/     ; It’s “fine”      ; It’s “fine”
        """)
    void anApostropheIsTheOneThatTheRuleNames(String rules, String typed, String stored) {
        FormSettings form = Posts.form("fields: {x: \"" + rules + "\"}");
        String body = "x=" + URLEncoder.encode(typed, UTF_8);

        assertThat(check(form, body)).isEmpty();
        assertThat(Posts.read(form, Posts.URLENCODED, body).kept().get(0).text())
                .isEqualTo(stored);
    }

    @Test
    void anErrorAboutOneOfSeveralFilesNamesThatFile() {
        FormSettings form = Posts.form("fields: {photos.*: 'max:1', cv: 'max:1|file'}");
        String large = "x".repeat(2000);
        String body = Posts.parts(
                Posts.part("name=\"photos[]\"; filename=small.txt", "x"),
                Posts.part("name=\"photos[]\"; filename=large.txt", large),
                Posts.part("name=cv; filename=cv.txt", large));

        assertThat(new FormValidator(form).check(Posts.read(form, Posts.MULTIPART, body), NOW, form.language()))
                .extracting(Violation::message)
                .containsExactly(
                        "large.txt: The photos field must be at most 1 kilobytes.",
                        "The cv field must be at most 1 kilobytes.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        de    ; after:2030-12-31              ; 2020-01-01 ; nach 31. Dezember 2030 sein
        en-GB ; after:2030-12-31              ; 2020-01-01 ; after 31 December 2030.
        ja    ; after:2030-12-31              ; 2020-01-01 ; 2030年12月31日より
        fr    ; after:+2 days                 ; 2020-01-01 ; à 17 juin 2030.
        de    ; after:+2 hours                ; 2020-01-01 ; 14:00
        de    ; after:2030-12-31 18:30        ; 2020-01-01 ; 18:30
        es    ; after:Today                   ; 2020-01-01 ; posterior a hoy.
        de    ; date_format:H:i|after:09:00   ; 08:00      ; nach 09:00 sein
        """)
    void aDateInAMessageIsWrittenAsItsLanguageWritesIt(String language, String rules, String typed, String expected) {
        FormSettings form = Posts.form("language: " + language + "\nfields: {x: '" + rules + "'}");

        assertThat(check(form, "x=" + typed))
                .extracting(Violation::message)
                .singleElement()
                .asString()
                .contains(expected);
    }
}
