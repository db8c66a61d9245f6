/** Who is behind the proxies that the operator trusts. */
@NullMarked
package dev.formferry.model.proxies;

import org.jspecify.annotations.NullMarked;
