package dev.formferry.worker.mail.drivers;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.records.MailReference;
import dev.formferry.storage.files.DurableFiles;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;

/** Amazon SES, version 2 of its API. */
final class SesDriver extends ApiDriver {

    /** The AWS client lists why each source of credentials failed, in one long text. Only the part from STS is useful. */
    private static final Pattern REFUSED_ROLE = Pattern.compile("(?s)^.*\\): (.*?) \\(Service: Sts\\b");

    private final DefaultCredentialsProvider usualCredentials =
            DefaultCredentialsProvider.builder().build();

    SesDriver() {
        super(40 * MB);
    }

    @Override
    public List<Parcel> batchesOf(Parcel parcel) {
        return Batches.of(parcel);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        String token = parcel.reference().token();
        Map<String, Object> body = new HashMap<>();
        body.put("Destination", Map.of("ToAddresses", parcel.recipients()));
        body.put("Content", Map.of("Raw", Map.of("Data", Json.base64(parcel.mime()))));
        body.put("EmailTags", List.of(Map.of("Name", MailReference.TAG, "Value", token)));
        Optional.ofNullable(settings.configurationSet()).ifPresent(name -> body.put("ConfigurationSetName", name));
        return Json.of(body);
    }

    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) {
        URI address =
                address(settings, "https://email." + settings.region() + ".amazonaws.com", "/v2/email/outbound-emails");
        SdkHttpRequest unsigned = SdkHttpRequest.builder()
                .method(SdkHttpMethod.POST)
                .uri(address)
                .putHeader("Content-Type", "application/json")
                .build();
        HttpRequest.Builder request = HttpRequest.newBuilder(address);
        AwsV4HttpSigner.create()
                .sign(signing -> signing.identity(credentials(settings))
                        .request(unsigned)
                        .payload(body::open)
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "ses")
                        .putProperty(AwsV4HttpSigner.REGION_NAME, settings.region()))
                .request()
                .forEachHeader((name, values) -> {
                    // The client sets these two itself.
                    if (!name.matches("(?i)host|content-length")) {
                        request.header(name, String.join(",", values));
                    }
                });
        return request;
    }

    @Override
    Fault faultOf(Answer answer) {
        if (answer.says("not verified")) {
            return Fault.SENDER;
        }
        if (answer.says("virus|illegal filename")) {
            return Fault.CONTENT;
        }
        if (answer.says("too long")) {
            return Fault.SIZE;
        }
        return answer.says("paused|suspended|quota|configuration set") ? Fault.RELAY : answer.faultByStatus();
    }

    private AwsCredentials credentials(MailSettings settings) {
        Secret secret = settings.secretKey();
        try {
            return secret == null
                    ? usualCredentials.resolveCredentials()
                    : AwsBasicCredentials.create(settings.accessKey(), secret.value());
        } catch (SdkException none) {
            Matcher role = REFUSED_ROLE.matcher(String.valueOf(none.getMessage()));
            throw new Problem(
                    role.find()
                            ? "the AWS role cannot be assumed (" + role.group(1) + ")"
                            : "there are no AWS credentials; set " + settings.key() + ".access-key and "
                                    + settings.key() + ".secret-key");
        }
    }

    @Override
    public void close() {
        usualCredentials.close();
    }
}
