/** One process: its services, its ports and its log. */
@NullMarked
package dev.formferry.launcher.runtime;

import org.jspecify.annotations.NullMarked;
