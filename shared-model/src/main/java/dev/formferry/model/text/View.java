package dev.formferry.model.text;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a record as all that a built-in template shows. A test checks each name in the template against the record. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface View {
    /** The template on the class path. */
    String value();

    /** The record that many pages share, whose names the template may use too. */
    Class<? extends Record> frame() default Record.class;
}
