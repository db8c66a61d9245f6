/** What the console erases by itself: old submissions, and whatever an erasure has left behind. */
@NullMarked
package dev.formferry.console.retention;

import org.jspecify.annotations.NullMarked;
