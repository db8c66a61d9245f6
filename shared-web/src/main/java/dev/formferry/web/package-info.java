/** What the two services with a port share. It knows neither of them. */
@NullMarked
package dev.formferry.web;

import org.jspecify.annotations.NullMarked;
