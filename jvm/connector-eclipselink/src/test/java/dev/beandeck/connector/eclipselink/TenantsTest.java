package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.json;

import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

class TenantsTest {

  @RegisterExtension final Library tenants = new Library("tenants");

  @Test
  void detailsNameTheEntitiesThatHaveTenantsOrPartitions() throws SQLException {
    tenants.logIn(Map.of());

    JsonNode details = json(tenants.unit().getDetails());

    assertJson("[{'entity':'Invoice','type':'SINGLE_TABLE'}]", details.get("multitenancy"));
    assertJson(
        "[{'entity':'Invoice','policy':'PinnedPartitioningPolicy'}]", details.get("partitioning"));
  }
}
