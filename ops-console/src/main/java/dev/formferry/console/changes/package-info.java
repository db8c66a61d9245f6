/** What people do to submissions, one change at a time: edit, mark, send again and erase. */
@NullMarked
package dev.formferry.console.changes;

import org.jspecify.annotations.NullMarked;
