/** Tells the operator when mail stops, and an outside monitor while it does not. */
@NullMarked
package dev.formferry.worker.alerts;

import org.jspecify.annotations.NullMarked;
