/** Logging in to mail servers, for sending and for reading bounces alike. */
@NullMarked
package dev.formferry.worker.logins;

import org.jspecify.annotations.NullMarked;
