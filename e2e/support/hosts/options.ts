export const JAVA_SE_HOSTS = ["eclipselink-2.7", "eclipselink-4.0", "eclipselink-5.0"] as const;
export const HOSTS = [...JAVA_SE_HOSTS, "payara", "glassfish", "wildfly"] as const;
export type HostName = (typeof HOSTS)[number];

export const SERVICES = ["Glassfish", "WebLogic", "JBoss", "WebSphere", "WildFly"] as const;
export const POOL_MONITORING = ["on", "without-agent", "off"] as const;

/** The database's password, which is also in its JDBC URL and in a system property. */
export const SECRET = "lab-s3cret";

export interface HostOptions {
  host: HostName;
  connector: boolean;
  /** Java SE only: a folder with the jars of another connector than the one just built. */
  connectorJars?: string;
  /** Java SE only. With false, a unit logs in at its first use. */
  connected?: boolean;
  /** Java SE only: whose stock MBeans to register. By default GlassFish's, and none beside the connector. */
  services?: (typeof SERVICES)[number];
  /** Java SE with the connector only: the JDBC URL of a PostgreSQL database, for the unit `market`. */
  marketUrl?: string;
  /** System properties, which EclipseLink reads as if they stood in persistence.xml. */
  properties?: Record<string, string>;
  /** More flags for the JVM. */
  flags?: readonly string[];
  /** More variables for the JVM. */
  environment?: Record<string, string>;
  /** The agent asks for no password. */
  openAgent?: boolean;
  /** By default the current agent. With "none" the JVM starts without one. */
  agent?: "1.7" | "none";
  /** More lines for the agent's properties, such as a policy. */
  agentProperties?: Record<string, string>;
  /** Payara only. On by default. */
  poolMonitoring?: (typeof POOL_MONITORING)[number];
}

/** Where one start of a host keeps its files, and the port of its hooks. */
export interface Site {
  directory: string;
  port: number;
}
