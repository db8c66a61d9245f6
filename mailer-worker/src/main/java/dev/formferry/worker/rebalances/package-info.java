/** Ends a rebalance that a member holds up without a reason. */
@NullMarked
package dev.formferry.worker.rebalances;

import org.jspecify.annotations.NullMarked;
