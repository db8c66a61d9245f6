/** HTTP code that the services share. It depends on none of them. */
@NullMarked
package dev.formferry.web;

import org.jspecify.annotations.NullMarked;
