<?xml version="1.0" encoding="UTF-8"?>
<!-- Moved to META-INF when the WAR is laid out, with the listener in place of each mark if it is wanted. -->
<persistence xmlns="https://jakarta.ee/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="https://jakarta.ee/xml/ns/persistence https://jakarta.ee/xml/ns/persistence/persistence_3_0.xsd"
             version="3.0">
  <persistence-unit name="lab" transaction-type="JTA">
    <provider>org.eclipse.persistence.jpa.PersistenceProvider</provider>
    <jta-data-source>jdbc/lab</jta-data-source>
    <class>dev.beandeck.lab.model.Account</class>
    <class>dev.beandeck.lab.model.Country</class>
    <class>dev.beandeck.lab.model.Device</class>
    <class>dev.beandeck.lab.model.Note</class>
    <class>dev.beandeck.lab.model.Parcel</class>
    <class>dev.beandeck.lab.model.Parcel$Key</class>
    <class>dev.beandeck.lab.model.Profile</class>
    <class>dev.beandeck.lab.model.Seat</class>
    <class>dev.beandeck.lab.model.Truck</class>
    <class>dev.beandeck.lab.model.Vehicle</class>
    <class>dev.beandeck.lab.other.Note</class>
    <exclude-unlisted-classes/>
    <properties>
      <!-- connector -->
    </properties>
  </persistence-unit>
  <persistence-unit name="archive" transaction-type="JTA">
    <provider>org.eclipse.persistence.jpa.PersistenceProvider</provider>
    <jta-data-source>jdbc/lab</jta-data-source>
    <class>dev.beandeck.lab.archive.Account</class>
    <exclude-unlisted-classes/>
    <properties>
      <!-- connector -->
    </properties>
  </persistence-unit>
</persistence>
