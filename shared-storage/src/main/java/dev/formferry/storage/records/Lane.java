package dev.formferry.storage.records;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.FormKeys;

/**
 * One form's deliveries to one destination. Workers keep a place in Kafka for each lane, so that no lane waits behind
 * another's backlog.
 *
 * @param formKey see {@link FormKeys}
 */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
@JsonPropertyOrder({"formKey", "destination"})
public record Lane(String formKey, Destination destination) {}
