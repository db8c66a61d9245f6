package dev.formferry.model.config.reading;

import dev.formferry.model.config.Config;

/** A check that needs more than one value, or a service's own knowledge. */
@FunctionalInterface
public interface ConfigCheck {
    void check(Config config, Mistakes mistakes);
}
