/** Sends mail by the relay or its fallback, and acts on what the failure policy says. */
@NullMarked
package dev.formferry.worker.sending;

import org.jspecify.annotations.NullMarked;
