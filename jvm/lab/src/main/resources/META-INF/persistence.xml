<?xml version="1.0" encoding="UTF-8"?>
<!-- For Java SE, in the one schema that all three EclipseLinks read. -->
<persistence xmlns="http://xmlns.jcp.org/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="http://xmlns.jcp.org/xml/ns/persistence http://xmlns.jcp.org/xml/ns/persistence/persistence_2_2.xsd"
             version="2.2">
  <persistence-unit name="lab">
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
      <property name="eclipselink.weaving" value="false"/>
      <property name="eclipselink.connection-pool.default.initial" value="2"/>
      <property name="eclipselink.connection-pool.default.min" value="2"/>
      <property name="eclipselink.connection-pool.default.max" value="4"/>
      <property name="eclipselink.connection-pool.read.initial" value="1"/>
      <property name="eclipselink.connection-pool.read.min" value="1"/>
      <property name="eclipselink.connection-pool.read.max" value="3"/>
      <property name="eclipselink.connection-pool.sequence.initial" value="1"/>
      <property name="eclipselink.connection-pool.sequence.min" value="1"/>
      <property name="eclipselink.connection-pool.sequence.max" value="2"/>
      <property name="eclipselink.connection-pool.reports.initial" value="1"/>
      <property name="eclipselink.connection-pool.reports.min" value="1"/>
      <property name="eclipselink.connection-pool.reports.max" value="2"/>
    </properties>
  </persistence-unit>
  <persistence-unit name="archive">
    <class>dev.beandeck.lab.archive.Account</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.weaving" value="false"/>
      <property name="eclipselink.connection-pool.default.initial" value="1"/>
      <property name="eclipselink.connection-pool.default.min" value="1"/>
      <property name="eclipselink.connection-pool.default.max" value="2"/>
    </properties>
  </persistence-unit>
  <persistence-unit name="market">
    <class>dev.beandeck.lab.market.Item</class>
    <class>dev.beandeck.lab.market.Keeper</class>
    <class>dev.beandeck.lab.market.Ledger</class>
    <class>dev.beandeck.lab.market.Refund</class>
    <class>dev.beandeck.lab.market.Sale</class>
    <class>dev.beandeck.lab.market.Slot</class>
    <class>dev.beandeck.lab.market.Store</class>
    <class>dev.beandeck.lab.market.Store$Door</class>
    <class>dev.beandeck.lab.market.Tag</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.weaving" value="false"/>
      <property name="eclipselink.connection-pool.default.min" value="4"/>
      <property name="eclipselink.connection-pool.default.max" value="4"/>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
    </properties>
  </persistence-unit>
</persistence>
