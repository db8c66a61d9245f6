/** The ways to hand a mail over: SMTP, a folder, a local program, and providers' APIs. */
@NullMarked
package dev.formferry.worker.drivers;

import org.jspecify.annotations.NullMarked;
