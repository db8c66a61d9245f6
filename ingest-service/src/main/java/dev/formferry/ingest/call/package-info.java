/** What every step shares: the request in its setting, and the ways to refuse it. */
@NullMarked
package dev.formferry.ingest.call;

import org.jspecify.annotations.NullMarked;
