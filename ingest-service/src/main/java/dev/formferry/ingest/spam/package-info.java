/** Telling people from bots. What is doubted is kept and never dropped, since every test here also catches people. */
@NullMarked
package dev.formferry.ingest.spam;

import org.jspecify.annotations.NullMarked;
