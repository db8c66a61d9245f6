/** Providers' reports on mail that they took: who may send one, and what it says. */
@NullMarked
package dev.formferry.ingest.events;

import org.jspecify.annotations.NullMarked;
