/** The logins to the console, which every role can end. */
@NullMarked
package dev.formferry.storage.logins;

import org.jspecify.annotations.NullMarked;
