package dev.formferry.ingest.reading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileTypesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "word/document.xml,application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "xl/workbook.xml,application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "word/document2.xml,application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "word\\document.xml,application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "xl/workbook22.xml,application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "word/setup.exe,application/zip",
        "unpacked/word/document.xml,application/zip",
        "photos/one.jpg,application/zip"
    })
    void aZipIsKnownByItsListOfEntriesHoweverFarInThatIs(String entry, String type) throws IOException {
        assertThat(FileTypes.detect(Files.write(folder.resolve("upload"), zip(entry)), "named.docx"))
                .isEqualTo(type);
    }

    @Test
    void whatTheListClaimsOfItsOwnSizeIsNeverBelieved() throws IOException {
        byte[] zip = zip("ppt/presentation.xml");
        // The closing record: how many entries there are, and how long their list is.
        ByteBuffer.wrap(zip)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort(zip.length - 12, (short) -2)
                .putInt(zip.length - 10, Integer.MAX_VALUE - 100);

        assertThat(FileTypes.detect(Files.write(folder.resolve("upload"), zip), "talk.pptx"))
                .endsWith("presentation");
    }

    private static byte[] zip(String entry) throws IOException {
        byte[] picture = new byte[600_000];
        new Random(1).nextBytes(picture);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry(entry));
            zip.putNextEntry(new ZipEntry("media/picture"));
            zip.write(picture);
        }
        return bytes.toByteArray();
    }
}
