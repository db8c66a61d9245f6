/** Who may use the console: the administrator, who has the admin token, and the viewers of each form. */
@NullMarked
package dev.formferry.console.access;

import org.jspecify.annotations.NullMarked;
