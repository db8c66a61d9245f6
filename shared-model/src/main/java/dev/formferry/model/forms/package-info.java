/** Samples of a form's posts, warnings about a post, and the check of an edit. */
@NullMarked
package dev.formferry.model.forms;

import org.jspecify.annotations.NullMarked;
