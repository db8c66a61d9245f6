/** What it means to try one delivery, whatever carries it. */
@NullMarked
package dev.formferry.worker.delivery;

import org.jspecify.annotations.NullMarked;
