/** Reads a site's page, and compares its forms with their settings. */
@NullMarked
package dev.formferry.operations.sites;

import org.jspecify.annotations.NullMarked;
