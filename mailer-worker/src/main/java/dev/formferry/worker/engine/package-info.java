/** Keeps the promise for any channel: takes deliveries from Kafka, gives them to agents, and records what came of them. */
@NullMarked
package dev.formferry.worker.engine;

import org.jspecify.annotations.NullMarked;
