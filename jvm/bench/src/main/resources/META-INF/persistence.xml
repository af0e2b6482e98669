<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="https://jakarta.ee/xml/ns/persistence https://jakarta.ee/xml/ns/persistence/persistence_3_2.xsd"
             version="3.2">
  <persistence-unit name="fresh">
    <class>dev.beandeck.bench.fresh.Watched</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.weaving" value="false"/>
      <property name="eclipselink.cache.type.default" value="Full"/>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
    </properties>
  </persistence-unit>
</persistence>
