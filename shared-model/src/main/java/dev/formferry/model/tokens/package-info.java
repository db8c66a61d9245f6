/** Site tokens, of which only hashes are kept. */
@NullMarked
package dev.formferry.model.tokens;

import org.jspecify.annotations.NullMarked;
