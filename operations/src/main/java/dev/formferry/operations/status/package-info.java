/** Whether mail is flowing, as Kafka alone can tell. */
@NullMarked
package dev.formferry.operations.status;

import org.jspecify.annotations.NullMarked;
