/** Talking to the relay, and knowing whether it is well. */
@NullMarked
package dev.formferry.worker.smtp;

import org.jspecify.annotations.NullMarked;
