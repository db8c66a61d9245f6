/** The spam filter as the console makes it and as ingest uses it. */
@NullMarked
package dev.formferry.model.spam;

import org.jspecify.annotations.NullMarked;
