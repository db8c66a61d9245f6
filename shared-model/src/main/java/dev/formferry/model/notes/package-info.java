/** What owners add to their submissions. */
@NullMarked
package dev.formferry.model.notes;

import org.jspecify.annotations.NullMarked;
