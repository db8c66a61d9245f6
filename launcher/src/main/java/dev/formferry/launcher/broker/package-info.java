/** A real Kafka broker inside this process, for one machine. */
@NullMarked
package dev.formferry.launcher.broker;

import org.jspecify.annotations.NullMarked;
