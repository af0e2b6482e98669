package dev.beandeck.connector.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManagerFactory;
import java.lang.management.ManagementFactory;
import java.sql.DriverManager;
import java.util.List;
import java.util.Map;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.jmx.JmxAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.EclipseLinkJpaVendorAdapter;

class BeandeckAutoConfigurationTest {

  private final ApplicationContextRunner application =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(BeandeckAutoConfiguration.class));

  @Test
  void aUnitAndItsPoolHaveBeansFromStartToStop() throws Exception {
    withUnitOn(pool("main"))
        .run(
            context -> {
              assertThat(types("beandeck:unit=\"notes\",*")).containsExactly("Cache", "Unit");
              assertThat(types("com.zaxxer.hikari:*"))
                  .containsExactly("Pool (main)", "PoolConfig (main)");
            });

    assertThat(types("beandeck:*")).isEmpty();
    assertThat(types("com.zaxxer.hikari:*")).isEmpty();
  }

  @Test
  void aPoolThatStartsLateIsWatchedThenAndHasStockBeansUnlessJmxRejectsItsName() {
    application
        .withBean("late", HikariDataSource.class, () -> pool("late"))
        .withBean("odd", HikariDataSource.class, () -> pool("odd:name"))
        .run(
            context -> {
              context.getBean("late", DataSource.class).getConnection().close();
              context.getBean("odd", DataSource.class).getConnection().close();
              await().until(() -> types("beandeck:type=DataSource,*").size() == 2);
              assertThat(types("com.zaxxer.hikari:*"))
                  .containsExactly("Pool (late)", "PoolConfig (late)");
            });
  }

  @Test
  void aPoolThatSpringExportsTooHasBothNames() {
    withUnitOn(pool("main"))
        .withConfiguration(AutoConfigurations.of(JmxAutoConfiguration.class))
        .withPropertyValues("spring.jmx.enabled=true")
        .run(
            context -> {
              assertThat(context).hasNotFailed();
              assertThat(types("com.zaxxer.hikari:*"))
                  .containsExactly("HikariDataSource", "Pool (main)", "PoolConfig (main)");
            });
  }

  @Test
  void aUnitWhoseDatabaseIsDownAtStartIsWatchedOnceItLogsIn() {
    withUnitOn(new DriverManagerDataSource("jdbc:h2:mem:down;IFEXISTS=TRUE"))
        .run(
            context -> {
              assertThat(context).hasNotFailed();
              assertThat(types("beandeck:*")).containsExactly("Inventory");

              DriverManager.getConnection("jdbc:h2:mem:down;DB_CLOSE_DELAY=-1").close();
              context.getBean(EntityManagerFactory.class).createEntityManager().close();
              assertThat(types("beandeck:*")).contains("Unit");
            });
  }

  @Test
  void canBeTurnedOff() {
    withUnitOn(pool("main"))
        .withPropertyValues("beandeck.enabled=false")
        .run(
            context -> {
              context.getBean(EntityManagerFactory.class).createEntityManager().close();
              assertThat(types("beandeck:*")).isEmpty();
              assertThat(types("com.zaxxer.hikari:*")).isEmpty();
            });
  }

  @Test
  void hasOnlyAnInventoryWithoutEclipseLinkAndHikari() {
    application
        .withClassLoader(new FilteredClassLoader("org.eclipse.persistence", "com.zaxxer"))
        .run(
            context -> {
              assertThat(context).hasNotFailed().doesNotHaveBean(EclipseLinkUnits.class);
              assertThat(types("beandeck:*")).containsExactly("Inventory");
            });
  }

  private ApplicationContextRunner withUnitOn(DataSource dataSource) {
    var unit = new LocalContainerEntityManagerFactoryBean();
    unit.setPersistenceUnitName("notes");
    unit.setDataSource(dataSource);
    unit.setPackagesToScan(Note.class.getPackageName());
    unit.setJpaVendorAdapter(new EclipseLinkJpaVendorAdapter());
    unit.setJpaPropertyMap(
        Map.of("eclipselink.weaving", "false", "eclipselink.logging.level", "OFF"));
    return application
        .withBean(DataSource.class, () -> dataSource)
        .withBean(LocalContainerEntityManagerFactoryBean.class, () -> unit);
  }

  private static HikariDataSource pool(String name) {
    var pool = new HikariDataSource();
    pool.setPoolName(name);
    pool.setJdbcUrl("jdbc:h2:mem:notes");
    return pool;
  }

  private static List<String> types(String pattern) throws MalformedObjectNameException {
    return ManagementFactory.getPlatformMBeanServer()
        .queryNames(new ObjectName(pattern), null)
        .stream()
        .map(name -> name.getKeyProperty("type"))
        .sorted()
        .toList();
  }
}
