/** Alerts the operator when mail stops, and sends heartbeats to an outside monitor while mail flows. */
@NullMarked
package dev.formferry.worker.alerts;

import org.jspecify.annotations.NullMarked;
