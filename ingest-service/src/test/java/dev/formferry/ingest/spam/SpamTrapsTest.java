package dev.formferry.ingest.spam;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.model.config.FormSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpamTrapsTest {
    private static final FormSettings FORM = Posts.form(
            "honeypot: website\nblocked: {words: [sex, cheap pills, 赌场], senders: [spam.example, Bad@example.com]}");

    @ParameterizedTest
    @CsvSource({
        "Website=x,true",
        "_honey=x,true",
        "botcheck=on,true",
        "botcheck=false,false",
        "m=CHEAP%0Apills!,true",
        "m=I+live+in+Essex,false",
        "m=最好的赌场在这里,true",
        "email=bad@EXAMPLE.com,true",
        "email=good@example.com,false",
        "email=a@mail.spam.example,true",
        "email=a@nospam.example,false"
    })
    void catchesWhatIsListedAndNothingBeside(String body, boolean caught) {
        assertThat(SpamTraps.catches(FORM, Posts.read(FORM, Posts.URLENCODED, body))
                        .isPresent())
                .isEqualTo(caught);
    }
}
