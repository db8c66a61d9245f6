/** Makes a submission a mail, from the form's settings and templates. */
@NullMarked
package dev.formferry.worker.mail.rendering;

import org.jspecify.annotations.NullMarked;
