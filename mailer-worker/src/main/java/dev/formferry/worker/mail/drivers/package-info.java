/** Carries one mail by SMTP, sendmail or a provider's API, and gives the response in SMTP's terms. */
@NullMarked
package dev.formferry.worker.mail.drivers;

import org.jspecify.annotations.NullMarked;
