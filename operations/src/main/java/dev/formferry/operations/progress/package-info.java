/** How far a long command has come. */
@NullMarked
package dev.formferry.operations.progress;

import org.jspecify.annotations.NullMarked;
