/** The forms in force, which are those of the file and those that were made in the console. */
@NullMarked
package dev.formferry.storage.forms;

import org.jspecify.annotations.NullMarked;
