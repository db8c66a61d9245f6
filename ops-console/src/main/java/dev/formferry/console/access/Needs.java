package dev.formferry.console.access;

import dev.formferry.model.config.Role;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Opens a route, or all routes of a controller, to a role. A route without it is the administrators'. The role is checked for
 * the {@code {id}}, {@code {name}} or {@code {client}} in the path. Otherwise the route must keep to the {@link Account} that
 * it is given, which has only the forms and clients for which the person has the role.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Needs {
    Role value();

    /** Whether only a client's people have the role, and not those whom a form lists under {@code viewers}. */
    boolean ofAClient() default false;
}
