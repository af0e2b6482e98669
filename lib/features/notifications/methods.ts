export const METHODS = ["logical", "binlog", "triggers", "off"] as const;
export type Method = (typeof METHODS)[number];

export const METHOD_NAMES: Record<string, string> = {
  logical: "logical decoding",
  binlog: "the binary log",
  triggers: "triggers",
  oracle: "Oracle's change notification",
};

export const TRIGGER_COST =
  "With triggers, transactions that write the watched tables commit one at a time, which can cost a busy database most of its commit rate. They also make two-phase commits fail.";

export const METHOD_MEANINGS: Record<Method, string> = {
  logical:
    "Recommended. One node reads PostgreSQL's write-ahead log and passes the changes to the others. Nothing is installed in the database.",
  binlog: "Each node reads the binary log of MySQL or MariaDB. Nothing is installed in the database.",
  triggers: `For a database that cannot use logical decoding. ${TRIGGER_COST}`,
  off: "Changes that others make no longer reach the caches.",
};
