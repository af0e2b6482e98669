<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
             xsi:schemaLocation="https://jakarta.ee/xml/ns/persistence https://jakarta.ee/xml/ns/persistence/persistence_3_2.xsd"
             version="3.2">

  <persistence-unit name="shop">
    <class>dev.beandeck.samples.shop.catalogue.Coupon</class>
    <class>dev.beandeck.samples.shop.catalogue.Product</class>
    <class>dev.beandeck.samples.shop.catalogue.Review</class>
    <class>dev.beandeck.samples.shop.orders.Customer</class>
    <class>dev.beandeck.samples.shop.orders.Order</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.weaving" value="static"/>
      <property name="eclipselink.logging.level" value="WARNING"/>
      <property name="beandeck.notifications" value="logical"/>
    </properties>
  </persistence-unit>

  <persistence-unit name="reports">
    <class>dev.beandeck.samples.shop.reports.DailyReport</class>
    <exclude-unlisted-classes/>
    <properties>
      <property name="eclipselink.weaving" value="static"/>
      <property name="eclipselink.logging.level" value="WARNING"/>
      <property name="eclipselink.connection-pool.default.min" value="2"/>
      <property name="eclipselink.connection-pool.default.max" value="4"/>
    </properties>
  </persistence-unit>
</persistence>
