package dev.beandeck.connector.boot;

import jakarta.persistence.EntityManagerFactory;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Attaches the connector to the persistence units and pools that the application has. */
@AutoConfiguration
@ConditionalOnProperty(name = "beandeck.enabled", matchIfMissing = true)
public class BeandeckAutoConfiguration {

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.eclipse.persistence.jpa.JpaEntityManagerFactory")
  static class EclipseLink {

    @Bean
    EclipseLinkUnits beandeckEclipseLinkUnits(ObjectProvider<EntityManagerFactory> factories) {
      return new EclipseLinkUnits(factories);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "com.zaxxer.hikari.HikariDataSource")
  static class Hikari {

    @Bean
    HikariPools beandeckHikariPools(ObjectProvider<DataSource> dataSources) {
      return new HikariPools(dataSources);
    }
  }
}
