/** What the names of fields say: their place in a nested form, their label, and what they are for. */
@NullMarked
package dev.formferry.model.fields;

import org.jspecify.annotations.NullMarked;
