/** The records that travel through Kafka, and their versioned JSON. */
@NullMarked
package dev.formferry.model.records;

import org.jspecify.annotations.NullMarked;
