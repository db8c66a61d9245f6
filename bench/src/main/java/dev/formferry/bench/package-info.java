/** The benchmark. It sees Formferry only from outside, as processes and ports. */
@NullMarked
package dev.formferry.bench;

import org.jspecify.annotations.NullMarked;
