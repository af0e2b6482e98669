import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { Footnote } from "@/components/ui/facts";
import { sum } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import { counted } from "@/lib/base/values/words";
import type { TokenActivity } from "@/lib/features/tokens/activity";

/** Says where the list comes from, and what it leaves out. */
export function LedgerNote({ app, ledgers }: TokenActivity & { app: string }): ReactNode {
  const [ledger] = ledgers;
  if (!ledger) return null;
  const importing = ledgers.filter((each) => each.import.running);
  const sentences = [
    originOf(ledger),
    ledgers.some(({ canCreateLedger }) => canCreateLedger) &&
      "A ledger in the database would keep this list across restarts.",
    `A token is purged ${formatDuration(ledger.retentionMs)} after it expires.`,
    ledgers.some(({ overflowed }) => overflowed) &&
      "The list is incomplete, because a node has no room for more tokens.",
    importing.length > 0 &&
      `Older tokens are being imported: ${counted(
        sum(importing, (each) => each.import.imported),
        "authorization",
      )} so far.`,
  ];
  const create = (
    <ActionDialog app={app} title="Create the token ledger" verb="Create" request={{ kind: "token.create-ledger" }} />
  );

  return (
    <Footnote>
      <span className="flex flex-wrap items-center justify-between gap-2">
        <span>{sentences.filter(Boolean).join(" ")}</span>
        {ledgers.some(({ canCreateLedger }) => canCreateLedger) && (
          <GuardedButton needs="admin" app={app} small opens={create}>
            Create the token ledger
          </GuardedButton>
        )}
      </span>
    </Footnote>
  );
}

function originOf({ store, listsStore }: TokenActivity["ledgers"][number]): string {
  if (store !== "memory") return "The ledger is in the application's database.";
  return listsStore
    ? "The tokens are read from the server's own store into each node's memory."
    : "The ledger is in each node's memory, and has only the tokens that the node has seen since it started.";
}
