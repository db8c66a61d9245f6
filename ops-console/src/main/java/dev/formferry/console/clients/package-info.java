/** Making, changing and erasing clients, and choosing their people. */
@NullMarked
package dev.formferry.console.clients;

import org.jspecify.annotations.NullMarked;
