/** The topics, and Kafka clients whose settings do not lose mail. */
@NullMarked
package dev.formferry.model.kafka;

import org.jspecify.annotations.NullMarked;
