/** Things that only one submission may have, such as a unique value. Ingest and the console both claim them. */
@NullMarked
package dev.formferry.storage.claims;

import org.jspecify.annotations.NullMarked;
