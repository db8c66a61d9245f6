/** Checks the engine independently: sends the deliveries that it skipped, and notices records that Kafka has lost. */
@NullMarked
package dev.formferry.worker.audit;

import org.jspecify.annotations.NullMarked;
