/** Learns that a mail did not arrive after all, and makes a dead letter of it. */
@NullMarked
package dev.formferry.worker.bounces;

import org.jspecify.annotations.NullMarked;
