/** Who did what in the console. */
@NullMarked
package dev.formferry.console.activity;

import org.jspecify.annotations.NullMarked;
