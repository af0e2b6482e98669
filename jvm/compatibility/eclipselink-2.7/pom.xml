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

  <artifactId>beandeck-on-eclipselink-2.7</artifactId>

  <properties>
    <eclipselink.version>2.7.15</eclipselink.version>
    <javax.tests>${project.build.directory}/javax</javax.tests>
  </properties>

  <build>
    <testSourceDirectory>${javax.tests}/java</testSourceDirectory>
    <testResources>
      <testResource>
        <directory>${javax.tests}/resources</directory>
      </testResource>
    </testResources>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <execution>
            <id>rename-to-javax</id>
            <phase>generate-test-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete dir="${javax.tests}"/>
                <copy todir="${javax.tests}" encoding="UTF-8" preservelastmodified="true">
                  <fileset dir="${shared.tests}"/>
                  <filterchain>
                    <replacestring from="jakarta.persistence" to="javax.persistence"/>
                    <replacestring from="https://jakarta.ee" to="http://xmlns.jcp.org"/>
                    <replacestring from="persistence_3_0" to="persistence_2_2"/>
                    <replacestring from='version="3.0"' to='version="2.2"'/>
                  </filterchain>
                </copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
