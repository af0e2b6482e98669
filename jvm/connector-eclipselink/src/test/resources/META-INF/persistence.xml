<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="https://jakarta.ee/xml/ns/persistence https://jakarta.ee/xml/ns/persistence/persistence_3_0.xsd"
             version="3.0">
  <persistence-unit name="library">
    <class>dev.beandeck.connector.eclipselink.library.Author</class>
    <class>dev.beandeck.connector.eclipselink.library.Book</class>
    <class>dev.beandeck.connector.eclipselink.library.Card</class>
    <class>dev.beandeck.connector.eclipselink.library.Room</class>
    <class>dev.beandeck.connector.eclipselink.library.Shelf</class>
    <class>dev.beandeck.connector.eclipselink.library.Study</class>
    <class>dev.beandeck.connector.eclipselink.library.Visit</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
      <property name="eclipselink.ddl-generation" value="create-tables"/>
      <property name="eclipselink.logging.level" value="SEVERE"/>
      <property name="eclipselink.weaving" value="false"/>
    </properties>
  </persistence-unit>
  <persistence-unit name="depot">
    <class>dev.beandeck.connector.eclipselink.depot.Booking</class>
    <class>dev.beandeck.connector.eclipselink.depot.Card</class>
    <class>dev.beandeck.connector.eclipselink.depot.Parcel</class>
    <class>dev.beandeck.connector.eclipselink.depot.Parcel$Key</class>
    <class>dev.beandeck.connector.eclipselink.depot.Permit</class>
    <class>dev.beandeck.connector.eclipselink.depot.Rate</class>
    <class>dev.beandeck.connector.eclipselink.depot.Seat</class>
    <class>dev.beandeck.connector.eclipselink.depot.Truck</class>
    <class>dev.beandeck.connector.eclipselink.depot.Vehicle</class>
    <class>dev.beandeck.connector.eclipselink.library.Card</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
      <property name="eclipselink.ddl-generation" value="create-tables"/>
      <property name="eclipselink.logging.level" value="SEVERE"/>
      <property name="eclipselink.weaving" value="false"/>
    </properties>
  </persistence-unit>
  <persistence-unit name="tenants">
    <class>dev.beandeck.connector.eclipselink.tenants.Invoice</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
      <property name="eclipselink.ddl-generation" value="create-tables"/>
      <property name="eclipselink.logging.level" value="SEVERE"/>
      <property name="eclipselink.weaving" value="false"/>
    </properties>
  </persistence-unit>
  <persistence-unit name="desk">
    <class>dev.beandeck.connector.eclipselink.desk.Agent</class>
    <class>dev.beandeck.connector.eclipselink.desk.Ticket</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
      <property name="eclipselink.ddl-generation" value="create-tables"/>
      <property name="eclipselink.logging.level" value="SEVERE"/>
      <property name="eclipselink.weaving" value="false"/>
    </properties>
  </persistence-unit>
</persistence>
