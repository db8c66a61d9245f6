/** What can be wrong, as any role reports it to Kafka. */
@NullMarked
package dev.formferry.storage.troubles;

import org.jspecify.annotations.NullMarked;
