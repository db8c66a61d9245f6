package dev.formferry.model.config.reading;

import jakarta.validation.ConstraintViolation;
import jakarta.validation.Validation;
import jakarta.validation.Validator;
import java.util.Locale;
import java.util.Set;
import org.hibernate.validator.HibernateValidator;
import org.hibernate.validator.messageinterpolation.ParameterMessageInterpolator;

/** Runs Bean Validation, and names what it finds by the keys of the file. */
final class Constraints {
    private static final Validator VALIDATOR = Validation.byProvider(HibernateValidator.class)
            .configure()
            .ignoreXmlConfiguration()
            .messageInterpolator(new ParameterMessageInterpolator(Set.of(), Locale.ENGLISH, false))
            .buildValidatorFactory()
            .getValidator();

    private Constraints() {}

    static void check(Object settings, String key, Mistakes mistakes) {
        for (ConstraintViolation<Object> violation : VALIDATOR.validate(settings)) {
            String path = key;
            for (jakarta.validation.Path.Node node : violation.getPropertyPath()) {
                if (node.getKey() != null) {
                    path = Binder.child(path, node.getKey().toString());
                }
                if (node.getIndex() != null) {
                    path += "[" + node.getIndex() + "]";
                }
                path = Binder.child(path, Binder.keyOf(node.getName()));
            }
            mistakes.add(path, violation.getMessage());
        }
    }
}
