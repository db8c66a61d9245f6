/** The worker: consume, render, send, record the outcome. */
@NullMarked
package dev.formferry.worker;

import org.jspecify.annotations.NullMarked;
