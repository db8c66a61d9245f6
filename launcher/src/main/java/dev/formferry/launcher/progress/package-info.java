/** How far a long command has come. */
@NullMarked
package dev.formferry.launcher.progress;

import org.jspecify.annotations.NullMarked;
