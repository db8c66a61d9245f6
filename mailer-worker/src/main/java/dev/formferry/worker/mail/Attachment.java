package dev.formferry.worker.mail;

import dev.formferry.model.files.FileStore;
import dev.formferry.model.records.StoredFile;
import dev.formferry.worker.smtp.OutgoingMail;
import jakarta.activation.DataSource;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** An upload as the content of a MIME part. Its failures are unchecked, to tell them from the connection's. */
record Attachment(StoredFile file, FileStore files) implements DataSource {
    @Override
    public InputStream getInputStream() {
        try {
            return new FilterInputStream(files.open(file.key())) {
                @Override
                public int read(byte[] buffer, int offset, int length) {
                    try {
                        return super.read(buffer, offset, length);
                    } catch (IOException failure) {
                        throw new OutgoingMail.ContentFailure(failure);
                    }
                }
            };
        } catch (IOException failure) {
            throw new OutgoingMail.ContentFailure(failure);
        }
    }

    @Override
    public String getContentType() {
        // These two types may not be sent in base64, and only base64 keeps every byte.
        return file.type().startsWith("message/") || file.type().startsWith("multipart/")
                ? "application/octet-stream"
                : file.type();
    }

    @Override
    public String getName() {
        return file.name();
    }

    @Override
    public OutputStream getOutputStream() {
        throw new UnsupportedOperationException();
    }
}
