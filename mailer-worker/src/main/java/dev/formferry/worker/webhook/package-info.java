/** Posting submissions to other services, by the Standard Webhooks specification or as chat messages. */
@NullMarked
package dev.formferry.worker.webhook;

import org.jspecify.annotations.NullMarked;
