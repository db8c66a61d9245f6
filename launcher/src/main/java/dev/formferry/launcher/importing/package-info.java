/** Stores the submissions of an export, from Formferry or from another service. */
@NullMarked
package dev.formferry.launcher.importing;

import org.jspecify.annotations.NullMarked;
