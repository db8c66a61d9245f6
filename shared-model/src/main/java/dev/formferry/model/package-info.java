/** The code that the services share. It depends on none of the services. */
@NullMarked
package dev.formferry.model;

import org.jspecify.annotations.NullMarked;
