/** Who may use the console: whoever has the admin token. */
@NullMarked
package dev.formferry.console.access;

import org.jspecify.annotations.NullMarked;
