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

  <artifactId>beandeck-agent</artifactId>
  <description>The one jar that -javaagent or beandeck attach loads into a JVM.</description>

  <properties>
    <!-- A -javaagent that a JVM cannot load stops it from starting. -->
    <maven.compiler.release>8</maven.compiler.release>
  </properties>

  <!-- All are provided, because the jar carries them where no application can see them. -->
  <dependencies>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-discovery</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-eclipselink</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-hibernate</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-pools</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-mysql</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.beandeck</groupId>
      <artifactId>beandeck-connector-oauth</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.jolokia</groupId>
      <artifactId>jolokia-agent-jvm</artifactId>
      <version>${jolokia.version}</version>
      <classifier>javaagent</classifier>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <!-- Java 8 has no WebSocket client. -->
    <dependency>
      <groupId>com.neovisionaries</groupId>
      <artifactId>nv-websocket-client</artifactId>
      <version>2.14</version>
      <scope>provided</scope>
    </dependency>
    <!-- The last Jolokia that runs on Java 8. -->
    <dependency>
      <groupId>org.jolokia</groupId>
      <artifactId>jolokia-jvm</artifactId>
      <version>1.7.2</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.8.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>beandeck-agent</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <descriptors>
                <descriptor>assembly.xml</descriptor>
              </descriptors>
              <archive>
                <manifest>
                  <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
                </manifest>
                <manifestEntries>
                  <Premain-Class>dev.beandeck.agent.Agent</Premain-Class>
                  <Agent-Class>dev.beandeck.agent.Agent</Agent-Class>
                  <Main-Class>dev.beandeck.agent.Attacher</Main-Class>
                </manifestEntries>
              </archive>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
