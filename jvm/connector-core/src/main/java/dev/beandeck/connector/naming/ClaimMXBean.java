package dev.beandeck.connector.naming;

/** Marks a unit's presence for the other copies of the connector in the JVM. */
public interface ClaimMXBean {

  /** Differs for each class loader that the application has had. */
  String getDeployment();
}
