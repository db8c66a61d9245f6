/** Making and changing forms in the console. */
@NullMarked
package dev.formferry.console.forms;

import org.jspecify.annotations.NullMarked;
