/** From bytes to fields: three encodings, any charset, one result. */
@NullMarked
package dev.formferry.ingest.reading;

import org.jspecify.annotations.NullMarked;
