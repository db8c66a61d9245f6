/** The console's API, and the downloads that it shares with the pages. */
@NullMarked
package dev.formferry.console.api;

import org.jspecify.annotations.NullMarked;
