/** The settings of {@code formferry.yml}, as records. A component's name is its key. */
@NullMarked
package dev.formferry.model.config;

import org.jspecify.annotations.NullMarked;
