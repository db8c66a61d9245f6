/** Laravel's validation rules. A new rule is a method in the file of its family and a line in the catalog. */
@NullMarked
package dev.formferry.ingest.rules;

import org.jspecify.annotations.NullMarked;
