package dev.formferry.model.config;

import java.time.Duration;

/**
 * @param site the home page of the site, under which Akismet counts and learns
 * @param timeout how long a visitor waits for Akismet's verdict
 */
public record AkismetSettings(
        Secret key,
        WebAddress site,
        @Default("https://rest.akismet.com") WebAddress url,
        @Default("2s") Duration timeout) {}
