/** Dead letters: finding them, sending them again, and letting them go. */
@NullMarked
package dev.formferry.operations.deadletters;

import org.jspecify.annotations.NullMarked;
