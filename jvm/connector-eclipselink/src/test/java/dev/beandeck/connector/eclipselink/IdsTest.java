package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.assertRefused;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.depot.Rate;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.StaleEntry;
import dev.beandeck.connector.unit.Verification;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class IdsTest {

  @RegisterExtension final Library depot = new Library("depot");

  @BeforeEach
  void open() throws SQLException {
    depot.logIn(Map.of());
    depot.sql(
        """
        insert into seat (hall, number) values ('A&b =é', 12);
        insert into booking (hall, number) values ('A&b =é', 12);
        insert into parcel (round, sent) values (4, date '2020-02-29');
        insert into rate (amount) values (1.5);
        insert into vehicle (plate, dtype) values ('a=b&c %', 'Truck');
        insert into permit (vehicle_plate) values ('a=b&c %');
        insert into fuelcard (id) values (9007199254740993)
        """);
  }

  @ParameterizedTest
  @CsvSource({
    "Seat, seat, hall=A%26b+%3D%C3%A9&number=12, number=12&hall=A%26b%20%3Dé",
    "Booking, booking, seat.hall=A%26b+%3D%C3%A9&seat.number=12, seat.number=12&seat.hall=A%26b+%3Dé",
    "Parcel, parcel, round=FRIDAY&sent=2020-02-29, sent=2020-02-29&round=FRIDAY",
    "Rate, rate, 1.50, 1.5",
    "Truck, vehicle, a=b&c %, a=b&c %",
    "Permit, permit, a=b&c %, a=b&c %",
    "FuelCard, fuelcard, 9007199254740993, +9007199254740993"
  })
  void anIdIsTheSameTextEverywhere(String entity, String table, String id, String otherSpelling)
      throws SQLException {
    CacheMXBean cache = depot.cache(entity);
    depot.loadAll(entity);
    assertEquals(List.of(id), depot.ids(entity, ""));
    assertEquals(List.of(), cache.verify("").stale());

    depot.sql("update " + table + " set label = 'new'");
    assertEquals(List.of(new StaleEntry(id, false, List.of("LABEL"))), cache.verify("").stale());
    assertTrue(cache.values(otherSpelling).contains("\"stored\":\"new\",\"differs\":true"));

    assertEquals(Outcome.applied(1), cache.refresh(otherSpelling, ""));
    assertEquals(List.of(), cache.verify("").stale());
    assertTrue(cache.inspect(id).valid());
    assertEquals(Outcome.applied(1), cache.invalidate(otherSpelling, ""));
    assertFalse(cache.inspect(id).valid());
  }

  @Test
  void aDecimalThatWasPersistedWithAnotherScaleIsNotTakenForDeleted() {
    var rate = new Rate();
    rate.amount = new BigDecimal("7");
    depot.commit(entities -> entities.persist(rate));

    assertEquals(new Verification(null, 1, 0, List.of()), depot.cache("Rate").verify(""));
    assertTrue(depot.cache("Rate").inspect("7.00").cached());
  }

  @Test
  void aMalformedIdIsRefusedWithTheFormItShouldHave() {
    CacheMXBean seats = depot.cache("Seat");
    assertJson(
        "[{'name':'hall','type':'String'},{'name':'number','type':'Integer'}]",
        json(seats.getDetails()).get("idParts"));
    for (String id : List.of("hall=A", "hall=A&number=1&row=2", "hall=A&hall=B&number=1", "")) {
      assertRefused("hall=…&number=…", seats.invalidate(id, ""));
    }
    assertRefused("number is of type Integer", seats.refresh("hall=A&number=x", ""));
    assertRefused("DayOfWeek", depot.cache("Parcel").refresh("round=4&sent=2020-02-29", ""));
    assertRefused("LocalDate", depot.cache("Parcel").refresh("round=FRIDAY&sent=2021-02-29", ""));
    assertRefused("BigDecimal", depot.cache("Rate").refresh("1e999999999", ""));
  }

  @Test
  void aSubclassSeesItsOwnInstances() throws SQLException {
    depot.sql("insert into vehicle (plate, dtype) values ('car', 'Vehicle')");
    depot.loadAll("Vehicle");

    assertEquals(
        List.of("Truck", "Vehicle"),
        json(depot.cache("Vehicle").entries("")).findValuesAsString("entity"));
    assertEquals(List.of("a=b&c %"), depot.ids("Truck", ""));
    assertFalse(depot.cache("Truck").inspect("car").cached());
    assertEquals(1, depot.check("Truck", "").get("population").asInt());
    assertJson("['Truck']", json(depot.cache("Vehicle").getDetails()).get("subclasses"));
    assertJson("'Vehicle'", json(depot.cache("Truck").getDetails()).get("root"));
  }

  @Test
  void aCheckNamesWhatItCannotSeeAndComparesLobs() throws SQLException {
    depot.sql("update vehicle set manual = repeat('x', 9000)");
    depot.loadAll("Vehicle");
    depot.sql("update vehicle set manual = manual || 'y'");

    JsonNode result = depot.check("Vehicle", "");

    assertEquals(2, result.get("blindSpots").size());
    assertTrue(result.get("blindSpots").toString().contains("collection stops"));
    assertTrue(result.get("blindSpots").toString().contains("read-only attribute computed"));
    assertJson("['MANUAL']", result.at("/stale/0/columns"));
    String values = depot.cache("Vehicle").values("a=b&c %");
    assertTrue(values.contains("x… (9001 characters)") && values.length() < 2_000, values);
  }
}
