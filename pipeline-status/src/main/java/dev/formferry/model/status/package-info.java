/** Whether mail is flowing, as Kafka alone can tell. */
@NullMarked
package dev.formferry.model.status;

import org.jspecify.annotations.NullMarked;
