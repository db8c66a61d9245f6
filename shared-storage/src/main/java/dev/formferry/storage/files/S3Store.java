package dev.formferry.storage.files;

import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.config.WebAddress;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.DeleteMarkerEntry;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.ObjectVersion;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.paginators.ListObjectVersionsIterable;

/** A bucket on S3 or a service that speaks its protocol. */
final class S3Store implements FileStore {
    /** A visitor waits for an upload, so all tries together get this long, and more for each MiB. */
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    private static final Duration PATIENCE_PER_MIB = Duration.ofSeconds(2);

    private final S3Client client;
    private final String bucket;

    S3Store(FileSettings.S3 settings) {
        S3ClientBuilder builder = S3Client.builder()
                .region(Region.of(settings.region()))
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(3))
                        .socketTimeout(Duration.ofSeconds(20)))
                .overrideConfiguration(calls -> calls.apiCallTimeout(Duration.ofSeconds(20)))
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
        Duration patience = PATIENCE.plus(PATIENCE_PER_MIB.multipliedBy(Files.size(content) >> 20));
        PutObjectRequest request = PutObjectRequest.builder()
                .bucket(bucket)
                .key(key)
                .contentType("application/octet-stream")
                .overrideConfiguration(call -> call.apiCallTimeout(patience))
                .build();
        call(key, () -> client.putObject(request, content));
    }

    @Override
    public InputStream open(String key) throws IOException {
        return call(
                key, () -> client.getObject(request -> request.bucket(bucket).key(key)));
    }

    @Override
    public void delete(String key) throws IOException {
        DeleteObjectResponse deleted = call(
                key, () -> client.deleteObject(request -> request.bucket(bucket).key(key)));
        if (Boolean.TRUE.equals(deleted.deleteMarker()) || deleted.versionId() != null) {
            deleteVersions(key);
        }
    }

    /** A bucket with versions, as every bucket at Backblaze is, has only hidden the file behind a marker. */
    private void deleteVersions(String key) throws IOException {
        ListObjectVersionsIterable listing = client.listObjectVersionsPaginator(
                request -> request.bucket(bucket).prefix(key));
        try {
            List<String> versions = call(
                    key,
                    () -> Stream.concat(
                                    listing.versions().stream()
                                            .filter(one -> one.key().equals(key))
                                            .map(ObjectVersion::versionId),
                                    listing.deleteMarkers().stream()
                                            .filter(one -> one.key().equals(key))
                                            .map(DeleteMarkerEntry::versionId))
                            .toList());
            for (String version : versions) {
                call(
                        key,
                        () -> client.deleteObject(
                                request -> request.bucket(bucket).key(key).versionId(version)));
            }
        } catch (AccessDeniedException refused) {
            throw new IOException("the bucket keeps versions, so deleting a file needs the permissions"
                    + " s3:ListBucketVersions and s3:DeleteObjectVersion");
        }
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
            if (failure instanceof S3Exception refused && refused.statusCode() == 403) {
                throw new AccessDeniedException(locate(key), null, refused.getMessage());
            }
            throw new IOException(failure);
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
