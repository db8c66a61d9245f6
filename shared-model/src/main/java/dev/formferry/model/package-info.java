/** The model, which talks to nothing and depends on no other module. */
@NullMarked
package dev.formferry.model;

import org.jspecify.annotations.NullMarked;
