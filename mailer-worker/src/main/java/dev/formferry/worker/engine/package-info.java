/** Delivers for any channel: takes deliveries from Kafka, gives them to agents, and records the outcomes. */
@NullMarked
package dev.formferry.worker.engine;

import org.jspecify.annotations.NullMarked;
