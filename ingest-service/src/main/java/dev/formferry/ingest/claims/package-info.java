/** Deciding who was first among several ingest processes, with Kafka as the only shared state. */
@NullMarked
package dev.formferry.ingest.claims;

import org.jspecify.annotations.NullMarked;
