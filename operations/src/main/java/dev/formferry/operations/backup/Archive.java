package dev.formferry.operations.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.Problem;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.text.Text;
import dev.formferry.storage.kafka.DataFeature;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * An archive that has been read through once and found whole.
 *
 * @param config the configuration's files by their paths, with the main file first
 * @param gaps what the backup could not save, or empty
 */
public record Archive(
        Path file, Manifest manifest, Map<String, byte[]> config, ArchiveWriter.Counts counts, String gaps) {
    interface Visitor {
        default void records(String topic, List<StoredRecord> piece) {}

        default void upload(String key, InputStream content) throws IOException {}
    }

    public static Archive check(Path file) {
        try {
            return read(file, new Visitor() {});
        } catch (NoSuchFileException | AccessDeniedException failure) {
            throw new Problem("Cannot read " + file + ": " + Problem.reason(failure) + ".", failure);
        } catch (IOException | JacksonException | IllegalArgumentException damage) {
            // Jackson's message would quote a visitor's text.
            String reason = damage instanceof JacksonException
                    ? "an entry is malformed"
                    : damage instanceof EOFException ? "it is cut off" : Problem.reason(damage);
            throw new Problem(file + " is not a whole Formferry backup: " + reason + ". Nothing was changed.", damage);
        }
    }

    /**
     * Reads only the first entry. Returns empty if the file is missing or is no backup.
     *
     * @throws Problem if it may be a backup that this release or this user cannot read
     */
    static Optional<Manifest> manifestOf(Path file) {
        try (InputStream stored = Files.newInputStream(file);
                TarArchiveInputStream tar = untarred(stored)) {
            return Optional.of(manifestOf(file, tar));
        } catch (AccessDeniedException refused) {
            throw new Problem(
                    "Cannot read " + file + " to see whose backup it is: " + Problem.reason(refused) + ".", refused);
        } catch (IOException | JacksonException | IllegalArgumentException noBackup) {
            return Optional.empty();
        }
    }

    /** The ids of some of its submissions, or none if it has none that can be read. */
    static Set<String> firstSubmissionsIn(Path file) {
        try (InputStream stored = Files.newInputStream(file);
                TarArchiveInputStream tar = untarred(stored)) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (entry.getName().startsWith(ArchiveWriter.TOPICS + "submissions/")) {
                    return recordsIn(tar).stream()
                            .map(record -> String.valueOf(record.key()))
                            .filter(SubmissionIds::isId)
                            .collect(toSet());
                }
            }
            return Set.of();
        } catch (IOException | JacksonException | IllegalArgumentException damaged) {
            return Set.of();
        }
    }

    private static TarArchiveInputStream untarred(InputStream stored) throws IOException {
        return new TarArchiveInputStream(new GZIPInputStream(stored, 64 * 1024), UTF_8.name());
    }

    private static List<StoredRecord> recordsIn(TarArchiveInputStream entry) throws IOException {
        return new String(entry.readAllBytes(), UTF_8)
                .lines()
                .map(line -> JsonMapper.shared().readValue(line, StoredRecord.class))
                .toList();
    }

    public Instant madeAt() {
        return manifest.madeAt();
    }

    void visit(Visitor visitor) throws IOException {
        read(file, visitor);
    }

    private static Archive read(Path file, Visitor visitor) throws IOException {
        try (InputStream stored = Files.newInputStream(file);
                InputStream unzipped = new GZIPInputStream(stored, 64 * 1024);
                TarArchiveInputStream tar = new TarArchiveInputStream(unzipped, UTF_8.name())) {
            Manifest manifest = manifestOf(file, tar);
            Map<String, byte[]> config = new LinkedHashMap<>();
            long records = 0;
            long uploads = 0;
            String gaps = "";
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                String name = entry.getName();
                String rest = withinItsFolder(name.substring(name.indexOf('/') + 1));
                if (name.startsWith(ArchiveWriter.CONFIG)) {
                    config.put(rest, tar.readAllBytes());
                } else if (name.startsWith(ArchiveWriter.UPLOADS)) {
                    visitor.upload(rest, tar);
                    uploads++;
                } else if (name.startsWith(ArchiveWriter.TOPICS)) {
                    List<StoredRecord> piece = recordsIn(tar);
                    visitor.records(rest.split("/", 2)[0], piece);
                    records += piece.size();
                } else if (name.equals(ArchiveWriter.GAPS)) {
                    gaps = new String(tar.readAllBytes(), UTF_8);
                } else if (name.equals(ArchiveWriter.END)
                        && new ArchiveWriter.Counts(records, uploads)
                                .equals(JsonMapper.shared()
                                        .readValue(tar.readAllBytes(), ArchiveWriter.Counts.class))) {
                    // Read to the end, so that gzip verifies its checksum.
                    unzipped.transferTo(OutputStream.nullOutputStream());
                    return new Archive(file, manifest, config, new ArchiveWriter.Counts(records, uploads), gaps);
                }
            }
            throw new EOFException();
        }
    }

    private static Manifest manifestOf(Path file, TarArchiveInputStream tar) throws IOException {
        TarArchiveEntry first = tar.getNextEntry();
        if (first == null || !first.getName().equals(ArchiveWriter.MANIFEST)) {
            throw new IOException("it does not start with a manifest");
        }
        JsonNode manifest = JsonMapper.shared().readTree(tar.readAllBytes());
        Stream<String> features = manifest.path("features").valueStream().map(JsonNode::asString);
        if (manifest.path("version").asInt(0) > Manifest.VERSION || !features.allMatch(DataFeature::isKnown)) {
            throw new Problem(file + " was made by a newer release of Formferry. Upgrade Formferry, then try again.");
        }
        return JsonMapper.shared().treeToValue(manifest, Manifest.class);
    }

    private static String withinItsFolder(String name) throws IOException {
        if (Path.of(name).isAbsolute() || Path.of(name).normalize().startsWith("..")) {
            throw new IOException("the entry " + Text.oneLine(name) + " leads out of its folder");
        }
        return name;
    }
}
