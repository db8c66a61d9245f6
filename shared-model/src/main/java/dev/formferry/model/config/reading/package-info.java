/** Turns files into settings, names each mistake with its line, and follows edits. */
@NullMarked
package dev.formferry.model.config.reading;

import org.jspecify.annotations.NullMarked;
