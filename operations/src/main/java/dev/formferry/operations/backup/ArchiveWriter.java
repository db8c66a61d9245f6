package dev.formferry.operations.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.Deflater;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;
import tools.jackson.databind.json.JsonMapper;

/** Writes the archive, a tar.gz. A tar entry needs its size first, so a topic is written in pieces. */
final class ArchiveWriter implements AutoCloseable {
    static final String MANIFEST = "manifest.json";
    static final String CONFIG = "config/";
    static final String TOPICS = "topics/";
    static final String UPLOADS = "uploads/";

    /** This entry lists what the backup could not save. A complete archive does not have it. */
    static final String GAPS = "gaps.txt";

    /** The last entry, by which the archive is known to be whole. */
    static final String END = "end.json";

    private static final int PIECE = 1024 * 1024;

    private final TarArchiveOutputStream tar;
    private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
    private String topic = "";
    private long pieces;
    private long records;
    private long uploads;

    record Counts(long records, long uploads) {}

    ArchiveWriter(OutputStream out) throws IOException {
        GzipParameters quick = new GzipParameters();
        quick.setCompressionLevel(Deflater.BEST_SPEED);
        quick.setBufferSize(64 * 1024);
        tar = new TarArchiveOutputStream(new GzipCompressorOutputStream(out, quick), UTF_8.name());
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
        tar.setAddPaxHeadersForNonAsciiNames(true);
    }

    void json(String name, Object value) throws IOException {
        bytes(name, JsonMapper.shared().writeValueAsBytes(value));
    }

    void bytes(String name, byte[] content) throws IOException {
        entry(name, content.length, new ByteArrayInputStream(content));
    }

    void upload(String key, Path file) throws IOException {
        try (InputStream content = Files.newInputStream(file)) {
            entry(UPLOADS + key, Files.size(file), content);
        }
        uploads++;
    }

    void add(String ofTopic, StoredRecord record) throws IOException {
        if (!ofTopic.equals(topic) || piece.size() > PIECE) {
            writePiece();
            topic = ofTopic;
        }
        // An entry topics/NAME/N.jsonl has a record on each line, with its value in base64.
        piece.write(JsonMapper.shared().writeValueAsBytes(record));
        piece.write('\n');
        records++;
    }

    Counts finish() throws IOException {
        writePiece();
        Counts counts = new Counts(records, uploads);
        json(END, counts);
        return counts;
    }

    private void writePiece() throws IOException {
        if (piece.size() > 0) {
            bytes(TOPICS + topic + "/" + pieces++ + ".jsonl", piece.toByteArray());
            piece.reset();
        }
    }

    private void entry(String name, long size, InputStream content) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(name);
        entry.setSize(size);
        entry.setMode(0100600);
        tar.putArchiveEntry(entry);
        content.transferTo(tar);
        tar.closeArchiveEntry();
    }

    @Override
    public void close() throws IOException {
        tar.close();
    }
}
