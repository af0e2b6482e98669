package dev.beandeck.agent.runtime;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AppNameTest {

  @ParameterizedTest
  @CsvSource({
    "target/orders-1.4.2-SNAPSHOT.jar --server.port=1, orders",
    "/opt/my apps/billing.war, billing",
    "C:\\apps\\Shop-2.0.jar, Shop",
    "com.acme.PetClinicApplication --load other.jar, pet-clinic",
    "com.acme.billing.Main, billing",
    "acme.module/com.acme.mailer.MainKt, mailer",
    "org.apache.catalina.startup.Bootstrap start, tomcat",
    "payara-micro.jar --port 1 --deploy /srv/cargo-tracker-3.1.war:/root, cargo-tracker",
    "payara-micro.jar --deploy /srv/lab/, lab",
    "glassfish-embedded-all-7.0.25.jar --port=1 /srv/billing-2.0.war, billing",
    "/opt/wildfly/jboss-modules.jar -mp modules org.jboss.as.standalone, wildfly",
    "'', java"
  })
  void isTakenFromTheCommand(String command, String name) {
    assertEquals(name, AppName.fromCommand(command));
  }

  @Test
  void holdsNothingThatTheConsoleRefuses() {
    assertEquals("eu-orders", AppName.guess(" eu/orders "));
  }
}
