/** Where uploads are kept. A record names its files, which are safe on disk before the record is written. */
@NullMarked
package dev.formferry.storage.files;

import org.jspecify.annotations.NullMarked;
