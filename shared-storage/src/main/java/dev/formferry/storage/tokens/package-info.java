/** Site tokens, of which only hashes are kept. */
@NullMarked
package dev.formferry.storage.tokens;

import org.jspecify.annotations.NullMarked;
