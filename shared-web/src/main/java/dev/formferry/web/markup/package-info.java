/** HTML for a form, made from its rules: the snippet, the hosted page and the page that shows a visitor's mistakes. */
@NullMarked
package dev.formferry.web.markup;

import org.jspecify.annotations.NullMarked;
