package dev.formferry.storage.files;

import dev.formferry.model.config.FileSettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;

public interface FileStore extends AutoCloseable {
    static FileStore of(FileSettings settings) {
        FileSettings.S3 s3 = settings.s3();
        return s3 == null ? new FolderStore(settings.folder()) : new S3Store(s3);
    }

    /** Returns once the content is durable. */
    void put(String key, Path content) throws IOException;

    /** @throws NoSuchFileException if the store works and does not have it
     * @throws AccessDeniedException if it will not say, as S3 does to an account that may not list the bucket
     */
    InputStream open(String key) throws IOException;

    /** Removes every version of the file. Does nothing if the file is already gone. */
    void delete(String key) throws IOException;

    /** The file's path or address, for messages. */
    String locate(String key);

    @Override
    default void close() {}
}
