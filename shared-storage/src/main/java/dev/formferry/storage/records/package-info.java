/** The list of record types, with their topics and their versioned JSON. */
@NullMarked
package dev.formferry.storage.records;

import org.jspecify.annotations.NullMarked;
