/** The second opinion: it finds and sends what the engine has passed over, and notices records that Kafka has lost. */
@NullMarked
package dev.formferry.worker.audit;

import org.jspecify.annotations.NullMarked;
