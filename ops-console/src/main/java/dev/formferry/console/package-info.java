/** What operators do, from the command line or the browser. */
@NullMarked
package dev.formferry.console;

import org.jspecify.annotations.NullMarked;
