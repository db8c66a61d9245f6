/** The topics, and Kafka clients whose settings do not lose mail. */
@NullMarked
package dev.formferry.storage.kafka;

import org.jspecify.annotations.NullMarked;
