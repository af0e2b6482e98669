import { Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Badge } from "@/components/ui/status";
import { Table } from "@/components/ui/table";
import { listed } from "@/lib/base/values/words";
import type { RulesVersion } from "@/lib/features/tokens/claims/rules";

export function Versions({ app, versions }: { app: string; versions: RulesVersion[] }): ReactNode {
  function rollBack({ version }: RulesVersion): ReactNode {
    if (version === versions[0]?.version) return <Badge tone="good">in force</Badge>;
    const title = `Roll back to version ${version}`;
    return (
      <GuardedButton
        needs="admin"
        app={app}
        small
        look="quiet"
        icon={Undo2}
        aria-label={title}
        opens={<ActionDialog app={app} title={title} verb="Roll back" request={{ kind: "claim-rules.set", version }} />}
      >
        Roll back
      </GuardedButton>
    );
  }

  return (
    <Panel title="Versions">
      <Table
        label="Versions"
        rows={versions}
        keyOf={({ version }) => String(version)}
        columns={[
          {
            id: "version",
            header: "#",
            cell: ({ version }) => <span className="font-medium tabular-nums">{version}</span>,
          },
          {
            id: "claims",
            header: "Claims",
            cell: ({ rules }) => (
              <span className="wrap-anywhere text-muted">
                {listed(
                  rules.map(({ claim }) => claim),
                  3,
                ) || "none"}
              </span>
            ),
          },
          { id: "saved", header: "Saved", kind: "number", cell: ({ savedAt }) => <Age at={savedAt} /> },
          { id: "actions", header: "Actions", kind: "actions", cell: rollBack },
        ]}
        empty={
          <EmptyState title="Nothing has been saved yet">Every save is kept, and can be rolled back to.</EmptyState>
        }
      />
    </Panel>
  );
}
