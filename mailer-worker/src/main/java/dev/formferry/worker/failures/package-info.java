/** Judges each destination of each form by the outcomes of its deliveries. */
@NullMarked
package dev.formferry.worker.failures;

import org.jspecify.annotations.NullMarked;
