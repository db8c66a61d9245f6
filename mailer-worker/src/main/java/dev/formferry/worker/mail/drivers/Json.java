package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.formferry.model.records.StoredFile;
import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.Map;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.io.JsonStringEncoder;
import tools.jackson.databind.JacksonSerializable;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeSerializer;

/** Request bodies, into which files and whole mails are streamed. The same values give the same bytes. */
final class Json {
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .disable(SerializationFeature.WRAP_EXCEPTIONS)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();

    private Json() {}

    static DurableFiles.Content of(Map<String, ?> body) {
        return out -> MAPPER.writeValue(out, body);
    }

    /** An encoded mail, which is all ASCII, as a string. */
    static Object ascii(DurableFiles.Content content) {
        return new Streamed(content);
    }

    static Object base64(DurableFiles.Content content) {
        return new Streamed(out -> {
            try (OutputStream encoder = Base64.getEncoder().wrap(out)) {
                content.writeTo(encoder);
            }
        });
    }

    static Object base64(StoredFile file, Parcel parcel) {
        return base64(out -> {
            try (InputStream in = parcel.encoder().open(file)) {
                in.transferTo(out);
            }
        });
    }

    private static final class Streamed extends JacksonSerializable.Base {
        private final DurableFiles.Content content;

        Streamed(DurableFiles.Content content) {
            this.content = content;
        }

        @Override
        public void serialize(JsonGenerator json, SerializationContext context) {
            json.writeRawValue("\"");
            try {
                content.writeTo(new OutputStream() {
                    @Override
                    public void write(int b) {
                        write(new byte[] {(byte) b}, 0, 1);
                    }

                    @Override
                    public void write(byte[] bytes, int offset, int length) {
                        StringBuilder escaped = new StringBuilder(length + 16);
                        JsonStringEncoder.getInstance()
                                .quoteAsString(new String(bytes, offset, length, ISO_8859_1), escaped);
                        json.writeRaw(escaped.toString());
                    }
                });
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            json.writeRaw('"');
        }

        @Override
        public void serializeWithType(JsonGenerator json, SerializationContext context, TypeSerializer types) {
            serialize(json, context);
        }
    }
}
