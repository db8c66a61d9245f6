/** Web code that ingest and the console share. It depends on neither of them. */
@NullMarked
package dev.formferry.web;

import org.jspecify.annotations.NullMarked;
