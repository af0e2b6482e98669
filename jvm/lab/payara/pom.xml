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

  <artifactId>beandeck-lab-payara</artifactId>

  <properties>
    <payara.version>6.2025.10</payara.version>
    <eclipselink.version>4.0.9</eclipselink.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>com.zaxxer</groupId>
      <artifactId>HikariCP</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.persistence</groupId>
      <artifactId>org.eclipse.persistence.jpa</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.persistence</groupId>
      <artifactId>jakarta.persistence-api</artifactId>
      <version>3.1.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.platform</groupId>
      <artifactId>jakarta.jakartaee-web-api</artifactId>
      <version>10.0.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- The server is 100 MB, which compiling and linting can do without. -->
    <profile>
      <id>payara</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <id>server</id>
                <phase>package</phase>
                <goals>
                  <goal>copy</goal>
                  <goal>unpack</goal>
                </goals>
                <configuration>
                  <artifact>fish.payara.extras:payara-micro:${payara.version}</artifact>
                  <stripVersion>true</stripVersion>
                  <includes>MICRO-INF/domain/domain.xml,MICRO-INF/runtime/flashlight-agent.jar</includes>
                  <outputDirectory>${project.build.directory}/server</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
