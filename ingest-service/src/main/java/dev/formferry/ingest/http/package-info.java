/** The web server: requests in, answers out, and no thread held by a client that is slow. */
@NullMarked
package dev.formferry.ingest.http;

import org.jspecify.annotations.NullMarked;
