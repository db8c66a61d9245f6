/** Says what holds this worker up: to Kafka, where the status reads it, and in the metrics. */
@NullMarked
package dev.formferry.worker.troubles;

import org.jspecify.annotations.NullMarked;
