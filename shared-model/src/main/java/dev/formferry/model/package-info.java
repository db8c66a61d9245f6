/** What the services agree on. It knows none of them. */
@NullMarked
package dev.formferry.model;

import org.jspecify.annotations.NullMarked;
