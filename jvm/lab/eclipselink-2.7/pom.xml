<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.beandeck</groupId>
    <artifactId>beandeck-lab</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>beandeck-lab-eclipselink-2.7</artifactId>

  <properties>
    <eclipselink.version>2.7.15</eclipselink.version>
    <lab.sources>${project.build.directory}/javax-sources</lab.sources>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.eclipse.persistence</groupId>
      <artifactId>org.eclipse.persistence.jpa</artifactId>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>to-javax</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete dir="${lab.sources}"/>
                <copy todir="${lab.sources}" encoding="UTF-8">
                  <fileset dir="${project.basedir}/../src/main/java"/>
                  <filterchain>
                    <replacestring from="jakarta.persistence" to="javax.persistence"/>
                    <!-- JPA 2.2 knows no UUID ids. -->
                    <replacestring from="@Id UUID"
                                   to="@Id @org.eclipse.persistence.annotations.Convert(&quot;uuid&quot;) @org.eclipse.persistence.annotations.Converter(name = &quot;uuid&quot;, converterClass = UuidAsText.class) UUID"/>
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
