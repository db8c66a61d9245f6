/** How a mail's handing over ended, in SMTP's terms, whichever driver carried it. */
@NullMarked
package dev.formferry.worker.exchange;

import org.jspecify.annotations.NullMarked;
