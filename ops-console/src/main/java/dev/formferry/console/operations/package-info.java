/** What an operator can do to a submission. Each is a write to Kafka; the index only follows. */
@NullMarked
package dev.formferry.console.operations;

import org.jspecify.annotations.NullMarked;
