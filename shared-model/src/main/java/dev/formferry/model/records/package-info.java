/** What a submission is, and what becomes of it. */
@NullMarked
package dev.formferry.model.records;

import org.jspecify.annotations.NullMarked;
