package dev.formferry.operations.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFilesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
    {mail: {driver: inbox}}                              | false
    {mail: {host: h}}                                    | true
    {mail: {driver: inbox}, relays: {bakery: {host: h}}} | true
    """)
    void anInstallationSentRealMailUnlessItHadOnlyTheInbox(String file, boolean sent) {
        Manifest whole = new Manifest(1, "id", Instant.EPOCH, "", 1, List.of(), Map.of(), List.of(), null, null);
        Archive archive =
                new Archive(Path.of("backup.tar.gz"), whole, Map.of("formferry.yml", file.getBytes(UTF_8)), null, "");

        assertThat(ConfigFiles.sentRealMail(archive)).isEqualTo(sent);
    }
}
