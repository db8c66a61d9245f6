/** Compares what was accepted with what has become of it, by id. The worker, the console and the commands all ask here. */
@NullMarked
package dev.formferry.operations.audit;

import org.jspecify.annotations.NullMarked;
