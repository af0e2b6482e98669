<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.beandeck</groupId>
    <artifactId>beandeck-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>beandeck-connector-discovery</artifactId>
  <description>Finds an application's libraries, runs the integration for each, and publishes the inventory.</description>

  <properties>
    <!-- The agent lists the libraries of older JVMs too. -->
    <maven.compiler.release>8</maven.compiler.release>
  </properties>
</project>
