/** The message format, limits and answers of each chat service. */
@NullMarked
package dev.formferry.worker.webhook.chats;

import org.jspecify.annotations.NullMarked;
