<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.beandeck</groupId>
    <artifactId>beandeck-compatibility</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>beandeck-on-eclipselink-4.0</artifactId>

  <properties>
    <eclipselink.version>4.0.9</eclipselink.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- Spring Boot's list would raise it to a version that EclipseLink 4.0 does not implement. -->
      <dependency>
        <groupId>jakarta.persistence</groupId>
        <artifactId>jakarta.persistence-api</artifactId>
        <version>3.1.0</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <testSourceDirectory>${shared.tests}/java</testSourceDirectory>
    <testResources>
      <testResource>
        <directory>${shared.tests}/resources</directory>
      </testResource>
    </testResources>
  </build>
</project>
