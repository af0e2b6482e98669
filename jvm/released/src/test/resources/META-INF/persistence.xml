<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="https://jakarta.ee/xml/ns/persistence https://jakarta.ee/xml/ns/persistence/persistence_3_2.xsd"
             version="3.2">
  <persistence-unit name="eclipselink">
    <provider>org.eclipse.persistence.jpa.PersistenceProvider</provider>
    <class>dev.beandeck.released.PersistencePropertiesTest$Watched</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="jakarta.persistence.jdbc.url" value="jdbc:h2:mem:eclipselink"/>
      <property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>
      <property name="eclipselink.cache.database-event-listener"
                value="dev.beandeck.connector.eclipselink.PostgresEventListener"/>
      <property name="beandeck.unit" value="renamed-eclipselink"/>
    </properties>
  </persistence-unit>

  <persistence-unit name="hibernate">
    <provider>org.hibernate.jpa.HibernatePersistenceProvider</provider>
    <class>dev.beandeck.released.PersistencePropertiesTest$Watched</class>
    <class>dev.beandeck.released.PersistencePropertiesTest$Excluded</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="jakarta.persistence.jdbc.url" value="jdbc:h2:mem:hibernate"/>
      <property name="hibernate.cache.region.factory_class" value="jcache"/>
      <property name="hibernate.javax.cache.missing_cache_strategy" value="create"/>
      <property name="hibernate.session_factory_observer" value="dev.beandeck.connector.hibernate.BeandeckObserver"/>
      <property name="beandeck.unit" value="renamed-hibernate"/>
      <property name="beandeck.notifications" value="postgresql"/>
      <property name="beandeck.notifications.exclude" value="Excluded"/>
    </properties>
  </persistence-unit>
</persistence>
