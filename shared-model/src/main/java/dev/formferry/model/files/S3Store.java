package dev.formferry.model.files;

import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.config.WebAddress;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;

/** A bucket on S3 or a service that speaks its protocol. */
final class S3Store implements FileStore {
    private final S3Client client;
    private final String bucket;

    S3Store(FileSettings.S3 settings) {
        S3ClientBuilder builder = S3Client.builder()
                .region(Region.of(settings.region()))
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(3))
                        .socketTimeout(Duration.ofSeconds(20)))
                // Many compatible services refuse the trailing checksums that the client sends by default.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
        WebAddress endpoint = settings.endpoint();
        if (endpoint != null) {
            builder.endpointOverride(endpoint.uri()).forcePathStyle(true);
        }
        Secret secretKey = settings.secretKey();
        if (secretKey != null) {
            builder.credentialsProvider(StaticCredentialsProvider.create(
                    AwsBasicCredentials.create(settings.accessKey(), secretKey.value())));
        }
        this.client = builder.build();
        this.bucket = settings.bucket();
    }

    @Override
    public void put(String key, Path content) throws IOException {
        call(
                key,
                () -> client.putObject(
                        request -> request.bucket(bucket).key(key).contentType("application/octet-stream"), content));
    }

    @Override
    public InputStream open(String key) throws IOException {
        return call(
                key, () -> client.getObject(request -> request.bucket(bucket).key(key)));
    }

    @Override
    public void delete(String key) throws IOException {
        call(key, () -> client.deleteObject(request -> request.bucket(bucket).key(key)));
    }

    @Override
    public String locate(String key) {
        return "s3://" + bucket + "/" + key;
    }

    private <T> T call(String key, Supplier<T> request) throws IOException {
        try {
            return request.get();
        } catch (NoSuchKeyException missing) {
            throw new NoSuchFileException(locate(key));
        } catch (SdkException failure) {
            throw new IOException(failure);
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
