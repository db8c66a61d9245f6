/** Stores the submissions of an export, from Formferry or from another service. */
@NullMarked
package dev.formferry.operations.importing;

import org.jspecify.annotations.NullMarked;
