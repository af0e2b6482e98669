import { distinct } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import type { Fault, Listener } from "@/lib/protocols/connector/listener";
import { type Explanation, message } from "./explanation";
import { explainLogFault } from "./log-causes";

const REREGISTER = "Re-register, or have a DBA run the set-up SQL.";
const RECONNECTS = "The node reconnects by itself, and then invalidates what it may have missed.";

/** What to do about a connection that failed, by the start of its SQLSTATE. */
const CONNECTION_FIXES: [string, string][] = [
  ["28", "Check the application's database user, its password, and the hosts from which it may connect."],
  ["42501", "Grant the application's user CONNECT on the database."],
  ["53300", "Allow more connections: each node needs two beside its pool."],
  ["25006", "Point the unit at the primary, since a standby can neither listen nor notify."],
  ["0A000", "Connect directly to PostgreSQL, or through a pooler in session mode."],
];

function connectionFix({ sqlState }: Fault): string {
  const known = CONNECTION_FIXES.find(([start]) => sqlState?.startsWith(start))?.[1];
  return `${known ?? "Check that the database is running and reachable."} ${RECONNECTS}`;
}

function triggers({ subject, detail }: Fault, state: string): string {
  const names = detail?.split(", ") ?? [];
  if (names.length === 1) return `The trigger ${detail} on ${subject} is ${state}.`;
  return `The triggers ${names.length === 4 ? "" : `${listed(names)} `}on ${subject} are ${state}.`;
}

/** The faults that mean something else on Oracle. */
function explainOnOracle({ code, subject }: Fault): Explanation | undefined {
  switch (code) {
    case "HEARTBEAT_LOST":
      return {
        cause: "The heartbeat table was updated, but Oracle's notification never reached the node.",
        fix: "Let the database connect to the node (port 47632 by default), or set the option DCN_CLIENT_INIT_CONNECTION.",
      };
    case "PRIVILEGE_MISSING":
      return {
        cause: `The database user ${subject} lacks CHANGE NOTIFICATION.`,
        fix: "Have a DBA run the set-up SQL.",
      };
    case "NOT_A_TABLE":
      return {
        cause: `Oracle does not list ${subject} under the registration. It may be a view or a synonym.`,
        fix: "Map the table itself, or give the entity an expiry and opt it out.",
      };
    default:
      return undefined;
  }
}

export function explain(fault: Fault, source: string): Explanation {
  return (source === "oracle" && explainOnOracle(fault)) || explainLogFault(fault, source) || explainAnywhere(fault);
}

function explainAnywhere(fault: Fault): Explanation {
  const { code, subject, detail } = fault;
  switch (code) {
    case "START_FAILED":
      return {
        cause: `The listener could not start: ${message(fault)}`,
        fix: "Correct the unit's configuration and restart the node.",
      };
    case "STOPPED":
      return { cause: "A thread of the listener has died.", fix: "Re-register, which starts it again." };
    case "CONNECTION_FAILED":
      return { cause: `The listener has no connection: ${message(fault)}`, fix: connectionFix(fault) };
    case "CONNECTION_SILENT":
      return {
        cause: "The listener's connection stopped answering without being closed.",
        fix: `Look for a firewall or proxy that drops connections. ${RECONNECTS}`,
      };
    case "HEARTBEAT_LOST":
      return {
        cause:
          "The database took a heartbeat, but it never reached the listener, whose connection still answers. A pooler in transaction mode drops LISTEN like this.",
        fix: "Connect directly to PostgreSQL, or through a pooler in session mode.",
      };
    case "CHECK_FAILED":
      return { cause: `The registration cannot be checked: ${message(fault)}`, fix: connectionFix(fault) };
    case "TABLE_MISSING":
      return {
        cause: `The table ${subject} does not exist, or is not on the application's search path.`,
        fix: "Create it, or correct the mapping. It is then registered by itself.",
      };
    case "NOT_A_TABLE":
      return {
        cause: `${subject} is a view or a foreign table, so the database announces no changes to its rows.`,
        fix: "Give the entity an expiry, and opt it out with databaseChangeNotificationType = NONE.",
      };
    case "COLUMN_MISSING":
      return {
        cause: `${subject} has no column ${detail}, so each change invalidates the whole type.`,
        fix: "Bring the mapping and the table back in line.",
      };
    case "TRIGGER_MISSING":
      return { cause: triggers(fault, "missing"), fix: REREGISTER };
    case "TRIGGER_DISABLED":
      return {
        cause: triggers(fault, "disabled"),
        fix: "If no job needs it that way any longer, re-register or have a DBA run the set-up SQL.",
      };
    case "TRIGGER_ALTERED":
      return { cause: triggers(fault, "not as the connector needs"), fix: REREGISTER };
    case "FUNCTION_REPLACED":
      return { cause: `The function ${subject} has been replaced by another.`, fix: REREGISTER };
    case "INSTALL_FAILED":
      return {
        cause: `Registering ${subject} failed: ${message(fault)}`,
        fix:
          fault.sqlState === "55P03"
            ? "End the transaction that holds a lock on the table, then re-register."
            : "Fix that, and re-register.",
      };
    case "INSTALL_POSTPONED":
      return {
        cause: `No trigger is installed while ${detail} is restoring or changing the schema.`,
        fix: "Wait for that to end. If the triggers are still missing then, re-register.",
      };
    case "CLEAR_FAILED":
      return {
        cause: `The ${subject} cache cannot be cleared: ${message(fault)}`,
        fix: "Check the cache's store. The node tries again every second.",
      };
    case "PRIVILEGE_MISSING":
      return explainPrivileges([fault], null);
    case "REGISTRATION_GONE":
      return { cause: "The database no longer has the registration.", fix: "Re-register." };
    case "REGISTRATION_TIMED_OUT":
      return { cause: "The registration has timed out.", fix: "Re-register." };
    default:
      return { cause: [code, subject, detail].filter(Boolean).join(": "), fix: "Look at the node's log." };
  }
}

function grantOf({ subject, detail }: Fault): string {
  const kind = detail === "CREATE" || detail === "USAGE" ? "schema " : detail === "EXECUTE" ? "function " : "";
  return `${detail === "OWNER" ? "ownership of" : `${detail} on`} ${kind}${subject}`;
}

function explainPrivileges(faults: Fault[], user: string | null | undefined): Explanation {
  const who = user ? `The database user ${user}` : "The application's database user";
  return {
    cause: `${who} lacks ${listed(faults.map(grantOf), 3)}.`,
    fix: "Have a DBA run the set-up SQL, or grant that and re-register.",
  };
}

/** Says what is wrong with a table and what prevents a repair, which decides the fix. */
export function explainAll(faults: [Fault, ...Fault[]], { user, source }: Listener): Explanation {
  const privileges = faults.filter(({ code }) => code === "PRIVILEGE_MISSING");
  const failedInstall = faults.find(({ code }) => code.startsWith("INSTALL_"));
  const obstacle =
    privileges.length > 0 ? explainPrivileges(privileges, user) : failedInstall && explain(failedInstall, source);
  const defects = faults.filter(({ code }) => code !== "PRIVILEGE_MISSING" && !code.startsWith("INSTALL_"));
  const causes = distinct(defects.map((fault) => explain(fault, source).cause));
  return {
    cause: [...causes.slice(0, 2), causes.length > 2 && "There are more such faults.", obstacle?.cause]
      .filter(Boolean)
      .join(" "),
    fix: (obstacle ?? explain(faults[0], source)).fix,
  };
}
