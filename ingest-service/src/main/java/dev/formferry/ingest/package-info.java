/** The ingest service: read, admit, validate, publish, answer. */
@NullMarked
package dev.formferry.ingest;

import org.jspecify.annotations.NullMarked;
