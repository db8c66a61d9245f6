/** The commands. Results go to stdout and messages to stderr. */
@NullMarked
package dev.formferry.launcher.cli;

import org.jspecify.annotations.NullMarked;
