/** The kinds of record that more than one service reads or writes. Unlike {@code model.records}, these are internal. */
@NullMarked
package dev.formferry.model.stored;

import org.jspecify.annotations.NullMarked;
