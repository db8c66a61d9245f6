/** Visitors' languages: one bundle of messages each. */
@NullMarked
package dev.formferry.model.language;

import org.jspecify.annotations.NullMarked;
