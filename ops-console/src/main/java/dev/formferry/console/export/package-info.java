/** Submissions as JSON and CSV, for programs and spreadsheets. */
@NullMarked
package dev.formferry.console.export;

import org.jspecify.annotations.NullMarked;
