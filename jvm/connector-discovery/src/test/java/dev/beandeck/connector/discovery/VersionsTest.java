package dev.beandeck.connector.discovery;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersionsTest {

  @ParameterizedTest
  @CsvSource({
    "HIBERNATE, jar:nested:/app-2.0.jar/!BOOT-INF/lib/hibernate-core-6.6.13.Final.jar!/, 6.6.13.Final",
    "EHCACHE, file:/lib/ehcache-3.10.8-jakarta.jar, 3.10.8",
    "DBCP, file:/lib/commons-dbcp2-2.9.0.jar, 2.9.0",
    "TOMCAT_JDBC, file:/tomcat/lib/tomcat-jdbc.jar, from the manifest",
    "HIBERNATE, file:/shop-1.0-all.jar,",
    "HIBERNATE, file:/classes/,"
  })
  void comesOnlyFromTheLibrarysOwnJar(Library library, String location, String version) {
    assertEquals(version, Versions.of(library, location, "from the manifest"));
  }

  @Test
  void leavesOutEclipseLinksBuild() {
    String manifest = "4.0.9.v202601021151-061974965b9a70b72fdcb96dae36a4d6ef5df9ce";
    assertEquals("4.0.9", Versions.of(Library.ECLIPSELINK, "file:/eclipselink.jar", manifest));
  }

  @ParameterizedTest
  @CsvSource({
    "HIBERNATE, 5.6.15.Final, false",
    "HIBERNATE, 6.1.7.Final, false",
    "HIBERNATE, 6.2.0.Final, true",
    "HIBERNATE, 7.4.15.Final, true",
    "HIBERNATE, 8.0.0.Final, false",
    "HIBERNATE, , true",
    "ECLIPSELINK, 2.6.9, false",
    "ECLIPSELINK, 4.0.7.payara-p1, true",
    "HIKARICP, 2.7.9, false"
  })
  void decidesWhetherAnIntegrationFits(Library library, String version, boolean fits) {
    assertEquals(fits, library.fits(version));
  }
}
