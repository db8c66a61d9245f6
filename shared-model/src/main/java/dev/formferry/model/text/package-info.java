/** Small text tools that keep visitors' text as text and messages readable. */
@NullMarked
package dev.formferry.model.text;

import org.jspecify.annotations.NullMarked;
