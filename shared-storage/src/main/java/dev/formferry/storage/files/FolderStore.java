package dev.formferry.storage.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

record FolderStore(Path folder) implements FileStore {
    @Override
    public void put(String key, Path content) throws IOException {
        DiskSpace.at(folder).require(Files.size(content));
        PrivateFolders.create(folder);
        DurableFiles.write(path(key), out -> Files.copy(content, out));
    }

    @Override
    public InputStream open(String key) throws IOException {
        return Files.newInputStream(path(key));
    }

    @Override
    public void delete(String key) throws IOException {
        Files.deleteIfExists(path(key));
    }

    @Override
    public String locate(String key) {
        return folder.resolve(key).toString();
    }

    private Path path(String key) throws IOException {
        Path path = folder.resolve(key).normalize();
        if (!path.startsWith(folder)) {
            throw new IOException("The key " + key + " leads out of the file store");
        }
        return path;
    }
}
