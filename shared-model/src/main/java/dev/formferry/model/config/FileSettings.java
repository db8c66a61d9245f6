package dev.formferry.model.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where uploads are kept: in {@code s3} if that is set, else in the folder. Read once, when a role starts. */
public record FileSettings(
        @Default("uploads") Path folder, @Nullable S3 s3) {
    public record S3(
            String bucket,
            @Nullable WebAddress endpoint,

            @Default({"${AWS_REGION:-}", "${AWS_DEFAULT_REGION:-}", "us-east-1"})
            String region,

            @Nullable String accessKey,
            @Nullable Secret secretKey) {}
}
