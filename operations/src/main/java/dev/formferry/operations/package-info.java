/** What an operator asks of an installation, from any process. */
@NullMarked
package dev.formferry.operations;

import org.jspecify.annotations.NullMarked;
