package dev.formferry.model.config;

import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Read once, when a role starts. */
public record KafkaSettings(
        @Default("formferry.")
        @jakarta.validation.constraints.Pattern(
                regexp = "[\\w.-]{0,100}",
                message = "may hold only letters, digits, dots, dashes and underscores")
        String topicPrefix,

        @Default("12") @Min(1) @Max(1000) int partitions,
        @Nullable @Min(1) @Max(9) Integer replication,
        Map<String, String> properties,
        Map<String, TopicSetting> topicSettings) {

    @Override
    public String toString() {
        // The properties hold passwords.
        return "KafkaSettings[" + topicPrefix + "]";
    }
}
