/** The command line, and the one place where the services are put together. */
@NullMarked
package dev.formferry.launcher;

import org.jspecify.annotations.NullMarked;
