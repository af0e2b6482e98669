package dev.beandeck.connector.boot;

import jakarta.persistence.EntityManagerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Attaches the connector to the persistence units and pools that the application has. */
@AutoConfiguration
@ConditionalOnProperty(name = "beandeck.enabled", matchIfMissing = true)
public class BeandeckAutoConfiguration {

  @Bean
  Integrations beandeckIntegrations(ConfigurableApplicationContext context) {
    return new Integrations(context);
  }

  @Bean
  @Conditional(NamesAConsole.class)
  Registration beandeckRegistration(Environment environment) {
    return new Registration(environment);
  }

  /** ConditionalOnProperty would read the value, and fail the start on an unset placeholder. */
  static class NamesAConsole implements Condition {

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return context.getEnvironment().containsProperty("beandeck.registration.console");
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {
        "org.eclipse.persistence.jpa.JpaEntityManagerFactory",
        "jakarta.persistence.EntityManagerFactory"
      })
  static class EclipseLink {

    @Bean
    EclipseLinkUnits beandeckEclipseLinkUnits(ObjectProvider<EntityManagerFactory> factories) {
      return new EclipseLinkUnits(factories);
    }
  }
}
