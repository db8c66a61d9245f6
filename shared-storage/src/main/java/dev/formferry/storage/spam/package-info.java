/** What is stored about spam: marks, filters, blocked senders and the keys of links. */
@NullMarked
package dev.formferry.storage.spam;

import org.jspecify.annotations.NullMarked;
