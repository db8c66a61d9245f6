/** A searchable copy of the topics in SQLite. It is never the source of anything, and rebuilds itself when it is gone. */
@NullMarked
package dev.formferry.console.index;

import org.jspecify.annotations.NullMarked;
