package dev.beandeck.connector.naming;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NameClaimTest {

  private final Map<String, String> shown = new HashMap<>();
  private final List<NameClaim> claims = new ArrayList<>();

  @AfterEach
  void closeClaims() {
    claims.forEach(NameClaim::close);
  }

  @Test
  void unitsOfOneNameKeepTheirNamesAcrossARedeployment() throws JMException {
    deploy("shop", "shop-1");
    assertEquals(Map.of("shop-1", "main"), shown);

    deploy("billing", "billing-1");
    assertEquals(Map.of("shop-1", "main@shop", "billing-1", "main@billing"), shown);

    deploy("shop", "shop-2");
    assertEquals(Map.of("shop-2", "main@shop", "billing-1", "main@billing"), shown);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "file:/tmp/payaramicro-rt81tmp/applications/shop/WEB-INF/classes/",
        "jar:file:/tomcat/webapps/shop%23%23002/WEB-INF/lib/model.jar!/",
        "jar:nested:/srv/shop-1.4.0-SNAPSHOT.jar/!BOOT-INF/classes/!/",
        "vfs:/content/shop.war/WEB-INF/classes/",
        "file:/home/ann/shop/target/classes/"
      })
  void anApplicationIsNamedAfterItsArchive(String root) {
    assertEquals("shop", UnitOrigin.applicationAt(root));
  }

  private void deploy(String application, String deployment) throws JMException {
    var claim =
        new NameClaim(
            new UnitOrigin("main", application, "source", deployment),
            name -> shown.put(deployment, name),
            () -> shown.remove(deployment));
    claims.add(claim);
    claim.register();
  }
}
