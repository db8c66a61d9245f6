/** Who may post, and how often. */
@NullMarked
package dev.formferry.ingest.admission;

import org.jspecify.annotations.NullMarked;
