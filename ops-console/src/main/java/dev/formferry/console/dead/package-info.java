/** Dead letters: finding them, sending them again, and letting them go. */
@NullMarked
package dev.formferry.console.dead;

import org.jspecify.annotations.NullMarked;
