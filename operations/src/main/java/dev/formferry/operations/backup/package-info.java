/** One archive of a running installation, and the way back from it. */
@NullMarked
package dev.formferry.operations.backup;

import org.jspecify.annotations.NullMarked;
