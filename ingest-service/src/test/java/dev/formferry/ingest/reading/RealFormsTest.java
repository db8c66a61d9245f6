package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.rules.FormValidator;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What themes, frameworks and phones send. */
class RealFormsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            strict: false            | email=b@x.example&_replyto=a@x.example                    | a@x.example | stated
            reply-field: c.Work      | email=b@x.example&c[work]=a@x.example                     | a@x.example | stated
            fields: {z: email}       | z=b@x.example&EMAIL=a@x.example                           | a@x.example | stated
            fields: {c.mine: email}  | e-mail=b@x.example&c[mine]=a@x.example                    | a@x.example | stated
            strict: false            | _replyto=%E2%80%8Fa%EF%BC%A0x.example                     | a@x.example | stated
            strict: false            | email=Robin+<a@x.example>                                 | a@x.example | stated
            strict: false            | other=b@x.example&Email+Address=a@x.example               | a@x.example | guessed
            strict: false            | friend_email=b@x.example&your-email=a@x.example           | a@x.example | guessed
            strict: false            | mailing=yes&contact[email]=a@x.example                    | a@x.example | guessed
            strict: false            | _cc=b@x.example&to=owner@example.com&reach=a@x.example    | a@x.example | guessed
            strict: false            | guests[0][email]=b@x.example&contact[email]=a@x.example   | a@x.example | guessed
            fields: {g.*.mail: email} | g[0][mail]=b@x.example&your-email=a@x.example            | a@x.example | guessed
            fields: {g.*.mail: email} | g[0][mail]=a@x.example&g[1][mail]=b@x.example            | a@x.example | guessed
            fields: {guest.email: email} | guest[email]=a@x.example | a@x.example | stated
            fields: {preferences.email: email} | preferences[email]=a@x.example&b=b@x.example | a@x.example | stated
            strict: false            | one=a@x.example&two=A@x.example                           | a@x.example | guessed
            strict: false            | one=a@x.example&two=b@x.example                           |             |
            strict: false            | message=ask+b@x.example+about+it                          |             |
            """)
    void theVisitorsAddressIsFound(String settings, String body, String address, String how) {
        Post post = Posts.read(Posts.form(settings), Posts.URLENCODED, body);

        assertThat(post.replyTo()).isEqualTo(Optional.ofNullable(address));
        assertThat(post.statedReplyTo().isPresent()).isEqualTo("stated".equals(how));
    }

    /** A tilde stands for a right-to-left mark, and an underscore for a no-break space. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            email                   ; ~ｒｏｂｉｎ＠x。example~ ; robin@x.example
            digits_between:3,12     ; ٠١٢۳४５               ; 012345
            integer                 ; −４２                  ; -42
            numeric                 ; 42,5                  ; 42.5
            numeric                 ; 0,500                 ; 0.500
            numeric                 ; ٤٢٫٥                  ; 42.5
            decimal:2               ; 1234,50               ; 1234.50
            regex:/^[0-9+ -]+$/     ; ~+1_555‑0199~         ; +1 555-0199
            regex:/^.+$/            ; ヤマダ　タロウ１          ; ヤマダ　タロウ１
            not_regex:/http/        ; 👨‍👩‍👧 می‌خواهم          ; 👨‍👩‍👧 می‌خواهم
            date                    ; ２０３０年１月２日        ; 2030年1月2日
            string|max:50           ; a~b_４２,5              ; a~b_４２,5
            """)
    void aValueIsMendedAsItsRulesExpect(String rules, String typed, String kept) {
        FormSettings form = Posts.form("fields:\n  c.x: '" + rules + "|confirmed'");
        String value = URLEncoder.encode(spelledOut(typed), UTF_8);
        Post post = Posts.read(form, Posts.URLENCODED, "c[x]=" + value + "&c[x_confirmation]=" + value);

        assertThat(post.kept()).containsExactly(Field.of("c[x]", spelledOut(kept)));
        assertThat(new FormValidator(form).check(post, Instant.EPOCH, form.language()))
                .isEmpty();
    }

    @Test
    void theLastValueOfACheckboxCountsAndAListKeepsAll() {
        FormSettings form = Posts.form("fields: {terms: accepted, u.news: boolean, flags.*: boolean}");

        assertThat(Field.asMap(Posts.read(
                                form, Posts.URLENCODED, "terms=0&terms=1&u[news]=1&u[news]=0&flags=0&flags=1&x=0&x=1")
                        .kept()))
                .isEqualTo(Map.of("terms", "1", "u[news]", "0", "flags", List.of("0", "1"), "x", List.of("0", "1")));
    }

    @Test
    void aJsonNumberIsWholeByItsValue() {
        FormSettings form = Posts.form("fields: {a: integer, b: integer, c: integer, d.*: integer}");

        assertThat(Field.asMap(Posts.read(
                                form,
                                "application/json",
                                "{\"a\": 3.0, \"b\": 3.5, \"c\": \"3.0\", \"d\": [1e2, -0.0], \"e\": 3.0}")
                        .kept()))
                .isEqualTo(Map.of("a", "3", "b", "3.5", "c", "3.0", "d", List.of("100", "0"), "e", "3.0"));
    }

    @ParameterizedTest
    @CsvSource({
        "strict: false,a=%CF%F0%E8,true",
        "strict: false,a=%C3%A9+%E9,true",
        "charset: windows-1252,a=%E9,false",
        "strict: false,a=%C3%A9,false",
        "strict: false,a=%CF&_charset_=cp1251,false"
    })
    void aCharsetThatNobodyNamedIsKnownToBeAGuess(String settings, String body, boolean guessed) {
        assertThat(Posts.read(Posts.form(settings), Posts.URLENCODED, body)
                        .guessedCharset()
                        .isPresent())
                .isEqualTo(guessed);
    }

    @Test
    void aCaptchasAnswerIsFoundUnderItsOtherName() {
        Post post = Posts.read(
                Posts.form("captcha: {provider: recaptcha-v3, secret: s}"),
                Posts.URLENCODED,
                "recaptcha_response=answer&a=1");

        assertThat(post.control("g-recaptcha-response")).contains("answer");
        assertThat(post.kept()).containsExactly(Field.of("a", "1"));
    }

    private static String spelledOut(String text) {
        return text.replace('~', (char) 0x200F).replace('_', (char) 0xA0);
    }
}
