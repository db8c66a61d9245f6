package dev.formferry.model.spring;

import java.util.Map;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Makes Spring contexts. Each service has its own, so that none can reach another's beans or routes. */
public final class Contexts {
    private Contexts() {}

    /**
     * The parent of a process's services. Its beans belong to the process, so they are registered as ready-made
     * singletons, which a context does not close.
     */
    public static ApplicationContext shared(Object... beans) {
        GenericApplicationContext context = new GenericApplicationContext();
        context.setEnvironment(sealed(Map.of()));
        for (Object bean : beans) {
            context.getBeanFactory().registerSingleton(bean.getClass().getName(), bean);
        }
        context.refresh();
        return context;
    }

    /** The context of a service without a port. It is yet to be refreshed. */
    public static GenericApplicationContext of(Class<?> configuration, ApplicationContext shared) {
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        context.setEnvironment(sealed(Map.of()));
        context.setParent(shared);
        context.register(configuration);
        return context;
    }

    /** Only these settings: a stray SERVER_PORT or application.properties must not open what is meant to be closed. */
    public static StandardEnvironment sealed(Map<String, Object> settings) {
        return new StandardEnvironment() {
            @Override
            protected void customizePropertySources(MutablePropertySources sources) {
                sources.addFirst(new MapPropertySource("formferry", settings));
            }
        };
    }
}
