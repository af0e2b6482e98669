package dev.beandeck.samples.shop;

import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.eclipse.persistence.config.PersistenceUnitProperties;
import org.eclipse.persistence.internal.security.SecurableObjectHolder;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.EclipseLinkJpaVendorAdapter;

/** The two units of persistence.xml: one on HikariCP, and one on EclipseLink's own pool. */
@Configuration(proxyBeanMethods = false)
class PersistenceConfiguration {

  @Bean
  @Primary
  @DependsOnDatabaseInitialization
  LocalContainerEntityManagerFactoryBean shopUnit(DataSource dataSource) {
    var unit = unitNamed("shop");
    unit.setDataSource(dataSource);
    return unit;
  }

  @Bean
  @DependsOnDatabaseInitialization
  LocalContainerEntityManagerFactoryBean reportsUnit(JdbcConnectionDetails database) {
    var unit = unitNamed("reports");
    unit.setJpaPropertyMap(
        Map.of(
            PersistenceUnitProperties.JDBC_DRIVER, database.getDriverClassName(),
            PersistenceUnitProperties.JDBC_URL, database.getJdbcUrl(),
            PersistenceUnitProperties.JDBC_USER, Objects.toString(database.getUsername(), ""),
            PersistenceUnitProperties.JDBC_PASSWORD, encrypted(database.getPassword())));
    return unit;
  }

  @Bean
  JpaTransactionManager transactionManager(EntityManagerFactory shopUnit) {
    return new JpaTransactionManager(shopUnit);
  }

  /** EclipseLink tries to decrypt any password, and fails on a plain one that looks hexadecimal. */
  private static String encrypted(String password) {
    return password == null
        ? ""
        : new SecurableObjectHolder().getSecurableObject().encryptPassword(password);
  }

  private static LocalContainerEntityManagerFactoryBean unitNamed(String name) {
    var eclipseLink = new EclipseLinkJpaVendorAdapter();
    // By default Spring begins the database transaction at once, and reads in it skip the cache.
    eclipseLink.getJpaDialect().setLazyDatabaseTransaction(true);
    var unit = new LocalContainerEntityManagerFactoryBean();
    unit.setPersistenceUnitName(name);
    unit.setJpaVendorAdapter(eclipseLink);
    return unit;
  }
}
