/** Teaching each form's spam filter, and telling its owners what it holds. */
@NullMarked
package dev.formferry.console.learning;

import org.jspecify.annotations.NullMarked;
