import type { Account } from "@/lib/services/accounts/accounts";

/**
 * The seam between the `beandeck` command and the Next.js server, which share a process but no module instances.
 * The server publishes a handle once it is running; the command uses it for what must not be possible over HTTP.
 */
export interface ConsoleHandle {
  /** Creates the first admin. Answers false, and changes nothing, when any user exists. */
  createFirstAdmin(account: Account): Promise<boolean>;
  /** Makes the account a working admin sign-in and `apiToken` a working admin token, whatever was there before. */
  ensureDemoAccess(account: Account & { apiToken: string }): Promise<void>;
  /** Ends open streams and the collector, and closes the database pool. */
  stop(): Promise<void>;
}

const SLOT = Symbol.for("beandeck.console-handle");

interface Slot {
  handle: Promise<ConsoleHandle>;
  settle(handle: Promise<ConsoleHandle>): void;
}

function slot(): Slot {
  const scope = globalThis as { [SLOT]?: Slot };
  if (!scope[SLOT]) {
    let settle: Slot["settle"] = () => {};
    const handle = new Promise<ConsoleHandle>((resolve) => {
      settle = resolve;
    });
    scope[SLOT] = { handle, settle };
  }
  return scope[SLOT];
}

/** Resolves once the server has started, and rejects with the cause when it could not. */
export function consoleHandle(): Promise<ConsoleHandle> {
  return slot().handle;
}

export function publishConsoleHandle(starting: Promise<ConsoleHandle>): void {
  slot().settle(starting);
}
