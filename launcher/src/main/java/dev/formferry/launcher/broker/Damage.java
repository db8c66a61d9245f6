package dev.formferry.launcher.broker;

import java.io.IOException;
import java.nio.file.Path;

/** A file of the broker's that cannot be rebuilt. Starting all the same would throw records away. */
final class Damage extends IOException {
    Damage(Path file, String what) {
        super(file + " is damaged: " + what + ".");
    }
}
