/** The connections to the mailboxes that the relays name under {@code bounces}. */
@NullMarked
package dev.formferry.worker.mailbox;

import org.jspecify.annotations.NullMarked;
