package dev.formferry.console.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.TestIndex;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.notes.Note;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportsTest {

    @AutoClose
    private TestIndex index;

    @BeforeEach
    void open(@TempDir Path folder) {
        index = new TestIndex(folder);
    }

    @Test
    void whatAVisitorTypedIsATextCellAndTheTimeIsATime() throws IOException {
        List<String> typed = List.of("07700900123", "=1+1", "1e5", "3/4", "TRUE", "<b> & 😀\nline");
        Submission post = index.add(TestIndex.submission(
                0,
                "contact",
                typed.stream().map(text -> Field.of("=" + text, text)).toArray(Field[]::new)));
        Note note = new Note(TestIndex.NOW, "admin", "Rang back");
        index.apply(Note.TYPE.put(note.keyOn(post.id()), note));
        index.add(TestIndex.submission(1, "other", Field.of("secret", "x")));

        List<Row> rows = workbook(Filter.text("").within(Set.of("contact")));

        assertThat(rows).hasSize(2);
        assertThat(rows.get(1).getCells(5, 11)).extracting(Cell::getText).isEqualTo(typed);
        assertThat(rows.stream().flatMap(row -> row.getCells(5, 11).stream()))
                .extracting(Cell::getType)
                .containsOnly(CellType.STRING);
        assertThat(rows.get(0).getCellText(2)).isEqualTo("received (Asia/Tokyo)");
        assertThat(rows.get(1).getCellAsDate(2)).contains(LocalDateTime.parse("2030-01-10T21:00"));
        assertThat(rows.get(1).getCells(14, 16)).extracting(Cell::getText).containsExactly("open", "admin: Rang back");
    }

    @Test
    void aTextThatExcelWouldCutOrDecodeArrivesWhole() throws IOException {
        String text = "x".repeat(32_766) + "😀" + "y".repeat(40_000);
        index.add(TestIndex.submission(0, "contact", Field.of("long", text), Field.of("odd", "_x0041_\u0007")));
        IntStream.range(1, 250).forEach(n -> index.add(TestIndex.submission(n, "contact", Field.of("long", "short"))));

        List<Row> rows = workbook(Filter.text(""));

        Row last = rows.get(250);
        assertThat(last.getCellText(5) + last.getCellText(12) + last.getCellText(13))
                .isEqualTo(text);
        assertThat(last.getCellText(6))
                .as("this reader leaves Excel's notation as it is")
                .isEqualTo("_x005F_x0041__x0007_");
    }

    @Test
    void bothFollowTheFormAndOnlyExcelHasLabelsAndShownValues() throws IOException {
        index.add(TestIndex.submission(
                0,
                "order",
                Field.of("remark", "Soon"),
                new Field("rooms", List.of("Hall, stairs", "Loft"), true),
                Field.of("phone", "+1-555-0100")));

        List<Row> rows = workbook(Filter.text(""));
        ByteArrayOutputStream csv = new ByteArrayOutputStream();
        exports().csv(Filter.text(""), ',', csv);

        assertThat(rows.get(0).getCells(5, 9))
                .extracting(Cell::getText)
                .containsExactly("Phone", "Send me news", "Rooms", "Remark");
        assertThat(rows.get(1).getCells(5, 9))
                .extracting(Cell::getText)
                .containsExactly("+1-555-0100", "No", "Hall, stairs\nLoft", "Soon");
        assertThat(csv.toString(UTF_8).replace("\"", ""))
                .contains("phone,news,rooms,remark", "'+1-555-0100,,Hall, stairs, Loft,Soon");
    }

    private Exports exports() {
        Config config = Configs.of("""
                mail: {driver: inbox}
                forms: {order: {to: a@example.com, fields: {phone: string, news: boolean, rooms: array}, labels: {news: Send me news}}}""");
        return new Exports(index.submissions, new Forms(() -> config, List.of()));
    }

    private List<Row> workbook(Filter filter) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        exports().workbook(filter, ZoneId.of("Asia/Tokyo"), out);
        try (ReadableWorkbook book = new ReadableWorkbook(new ByteArrayInputStream(out.toByteArray()))) {
            return book.getFirstSheet().read();
        }
    }
}
