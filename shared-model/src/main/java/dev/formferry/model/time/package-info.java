/** The one source of time, and the ways to wait and to repeat. */
@NullMarked
package dev.formferry.model.time;

import org.jspecify.annotations.NullMarked;
