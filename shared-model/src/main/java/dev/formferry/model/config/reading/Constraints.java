package dev.formferry.model.config.reading;

import jakarta.validation.ConstraintViolation;
import java.util.Locale;
import java.util.Set;
import org.hibernate.validator.messageinterpolation.ParameterMessageInterpolator;
import org.springframework.validation.beanvalidation.LocalValidatorFactoryBean;

/** Runs Bean Validation, and names what it finds by the keys of the file. */
final class Constraints {
    /** Made here, since settings are read before there is a context, and by commands that never have one. */
    private static final LocalValidatorFactoryBean VALIDATOR = new LocalValidatorFactoryBean();

    static {
        // In English whatever the machine's language, like every other message.
        VALIDATOR.setConfigurationInitializer(configuration -> configuration
                .ignoreXmlConfiguration()
                .messageInterpolator(new ParameterMessageInterpolator(Set.of(), Locale.ENGLISH, false)));
        VALIDATOR.afterPropertiesSet();
    }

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
                path = Binder.child(path, Keys.spell(node.getName()));
            }
            mistakes.add(path, violation.getMessage());
        }
    }
}
