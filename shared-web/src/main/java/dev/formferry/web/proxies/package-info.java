/** Finds a client's address behind the proxies that the operator trusts. */
@NullMarked
package dev.formferry.web.proxies;

import org.jspecify.annotations.NullMarked;
