/** Hands mail to the relay or its fallback: when a mail may go, and whose fault it is if it fails. */
@NullMarked
package dev.formferry.worker.mail;

import org.jspecify.annotations.NullMarked;
