/** Answers: JSON in each route's shape for scripts, and pages and redirects for people. */
@NullMarked
package dev.formferry.ingest.answering;

import org.jspecify.annotations.NullMarked;
