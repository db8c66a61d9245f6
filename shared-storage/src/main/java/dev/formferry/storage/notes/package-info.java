/** What owners add to their submissions. */
@NullMarked
package dev.formferry.storage.notes;

import org.jspecify.annotations.NullMarked;
