import type { Fault } from "@/lib/protocols/connector/listener";
import { type Explanation, message } from "./explanation";

const OTHER_USER = "start the nodes with BEANDECK_REPLICATION_USER and BEANDECK_REPLICATION_PASSWORD";
const RESUMES = "Reading then resumes by itself.";

const SETTING_FIXES: Record<string, string> = {
  wal_level: "Have a DBA set it to logical and restart the server.",
  max_replication_slots: "All slots are in use. Have a DBA raise it and restart the server.",
  max_wal_senders: "All senders are in use. Have a DBA raise it and restart the server.",
  synchronous_standby_names:
    "Have a DBA name the standbys there. With *, the reader could count as a synchronous standby.",
  log_bin: "Have a DBA turn the binary log on and restart the server.",
  binlog_format: "Have a DBA set it to ROW.",
};

/** The faults of the methods that read a database's log: logical decoding and the binary log. */
export function explainLogFault(fault: Fault, source: string): Explanation | undefined {
  const { code, subject, detail } = fault;
  switch (code) {
    case "SETTING_WRONG":
      return {
        cause: `The server's ${subject} is ${detail}.`,
        fix: SETTING_FIXES[subject ?? ""] ?? "Have a DBA correct it.",
      };
    case "LOGIN_UNKNOWN":
      return {
        cause:
          "The application's pool does not reveal its database user, and reading the log takes a connection of its own.",
        fix: `To name a user, ${OTHER_USER}.`,
      };
    case "REPLICATION_DENIED":
      return {
        cause: `The database user ${subject} lacks ${detail}.`,
        fix: `Have a DBA grant that. Or, to use another user, ${OTHER_USER}.`,
      };
    case "READER_FAILED":
      return {
        cause: `The database's log cannot be read: ${message(fault)}`,
        fix:
          fault.sqlState === "58P01"
            ? "Install PostgreSQL's contrib modules, which contain test_decoding."
            : "Check that the node can connect to the primary directly, and not through a pooler. It tries again by itself.",
      };
    case "READER_GONE":
      return {
        cause: "The node that reads the write-ahead log has stopped or does not answer.",
        fix: "Another node takes over within half a minute, and all then invalidate what they may have missed.",
      };
    case "SLOT_WAITING":
      return {
        cause: "PostgreSQL cannot begin decoding until the transactions that were open have ended.",
        fix: `Look for a long transaction in pg_stat_activity and pg_prepared_xacts, and end it. ${RESUMES}`,
      };
    case "WAL_RETAINED":
      return {
        cause: `The slot ${subject} was keeping ${detail} of write-ahead log, so it was dropped to protect the disk.`,
        fix: `Look for a long transaction, or an overloaded node. ${RESUMES}`,
      };
    case "NOT_LOGGED":
      return source === "mysql"
        ? {
            cause: `The binary log leaves out the database of ${subject}.`,
            fix: "Have a DBA correct binlog_do_db or binlog_ignore_db.",
          }
        : {
            cause: `${subject} is unlogged, so its changes are not in the write-ahead log.`,
            fix: "Make it a logged table, or give the entity an expiry and opt it out.",
          };
    default:
      return undefined;
  }
}
