package dev.formferry.ingest.reading;

import java.nio.charset.Charset;
import java.util.Optional;

/**
 * How a post was written down.
 *
 * @param guessedCharset the charset that was assumed for some text, though neither the post nor the form named it
 */
record Encoding(boolean json, boolean mobirise, Optional<Charset> guessedCharset) {

    static final Encoding NONE = new Encoding(false, false, Optional.empty());
}
