<?xml version="1.0" encoding="UTF-8"?>
<!--
  What Beandeck needs of a Jolokia agent. Name it in the agent's properties:

    policyLocation=file:/etc/jolokia/jolokia-access.xml

  It lets a caller read, but not secrets, and write or invoke only what is listed under <allow>.
  Jolokia may stop at the first pattern that matches an MBean, so keep the patterns of a section from overlapping.
  It matches an operation as the caller spells it, which is why some are here with a signature or a *.
-->
<restrict>
  <http>
    <method>post</method>
  </http>

  <commands>
    <command>version</command>
    <command>search</command>
    <command>list</command>
    <command>read</command>
  </commands>

  <deny>
    <!-- Both can hold passwords, the agent's own among them. -->
    <mbean>
      <name>java.lang:type=Runtime</name>
      <attribute>SystemProperties</attribute>
      <attribute>InputArguments</attribute>
    </mbean>
    <!-- Payara's and GlassFish's properties, which is where their pools keep the database's password. -->
    <mbean>
      <name>amx:type=*property,*</name>
      <attribute>*</attribute>
    </mbean>
    <!-- WildFly has an MBean for each system property. -->
    <mbean>
      <name>jboss.as*:system-property=*,*</name>
      <attribute>*</attribute>
    </mbean>
    <!--
      Jolokia reads a name with a * as a regular expression, in which (?i) ignores letter case and .? allows a separator.
      Servers differ in their spelling: SystemProperties, systemProperties, system-properties.
    -->
    <mbean>
      <name>*:*</name>
      <attribute>(?i)*pass(wd|word|phrase)*</attribute>
      <attribute>(?i)*secret*</attribute>
      <attribute>(?i)*credential*</attribute>
      <attribute>(?i)*(api|access|private).?key*</attribute>
      <attribute>(?i)*system.?propert*</attribute>
      <attribute>(?i)*input.?arguments*</attribute>
      <attribute>(?i)*jvm.?options*</attribute>
      <attribute>(?i)*environment*</attribute>
      <attribute>(?i)*command.?line*</attribute>
    </mbean>
  </deny>

  <allow>
    <!-- The connector: every action on caches, pools, notification and tokens, and every search. -->
    <mbean>
      <name>beandeck:*</name>
      <operation>*</operation>
    </mbean>

    <!-- Resizing a HikariCP pool, and its timeouts in the MBean browser. -->
    <mbean>
      <name>com.zaxxer.hikari:*</name>
      <attribute>MinimumIdle</attribute>
      <attribute>MaximumPoolSize</attribute>
      <attribute>*Timeout</attribute>
      <attribute>MaxLifetime</attribute>
      <attribute>LeakDetectionThreshold</attribute>
      <operation>softEvictConnections*</operation>
    </mbean>

    <!-- EclipseLink without the connector. Nothing here returns an entity's data. -->
    <mbean>
      <name>TopLink:*</name>
      <attribute>CurrentEclipseLinkLogLevel</attribute>
      <attribute>ProfilingType</attribute>
      <operation>updateCacheSize</operation>
      <operation>invalidateIdentityMap(java.lang.String)</operation>
      <operation>updatePoolSize</operation>
      <operation>get*SizeForPool*</operation>
      <operation>getNumberOf*</operation>
      <operation>clearStatementCache*</operation>
    </mbean>

    <!-- The rest is for the MBean browser alone. Without it, every other screen still works. -->
    <mbean>
      <name>java.lang:type=Memory</name>
      <attribute>Verbose</attribute>
      <operation>gc()</operation>
    </mbean>
    <mbean>
      <name>java.lang:type=ClassLoading</name>
      <attribute>Verbose</attribute>
    </mbean>
    <mbean>
      <name>java.lang:type=MemoryPool,*</name>
      <attribute>*Threshold</attribute>
      <operation>resetPeakUsage()</operation>
    </mbean>
    <mbean>
      <name>java.lang:type=Threading</name>
      <attribute>*</attribute>
      <operation>*</operation>
    </mbean>
    <mbean>
      <name>java.util.logging:type=Logging</name>
      <operation>*</operation>
    </mbean>
    <mbean>
      <name>com.sun.management:type=HotSpotDiagnostic</name>
      <operation>getVMOption(java.lang.String)</operation>
    </mbean>
  </allow>
</restrict>
