/** Consuming Kafka so that nothing is lost or repeated: records become jobs, and each job's next step is written before its offset moves. */
@NullMarked
package dev.formferry.worker.pipeline;

import org.jspecify.annotations.NullMarked;
