/** The console's pages, rendered on the server. Their templates are in {@code resources/console}. */
@NullMarked
package dev.formferry.console.pages;

import org.jspecify.annotations.NullMarked;
