/** Calls to other services that more than one service makes. */
@NullMarked
package dev.formferry.web.outbound;

import org.jspecify.annotations.NullMarked;
