/** Making a post a submission, once, and putting it where it cannot be lost. */
@NullMarked
package dev.formferry.ingest.publishing;

import org.jspecify.annotations.NullMarked;
