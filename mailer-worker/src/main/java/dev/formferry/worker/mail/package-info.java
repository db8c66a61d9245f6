/** Turning a delivery into a mail, and handing it over. */
@NullMarked
package dev.formferry.worker.mail;

import org.jspecify.annotations.NullMarked;
