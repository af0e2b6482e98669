import type { ReactNode } from "react";
import { useShowDialog } from "@/components/ui/dialog";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Badge } from "@/components/ui/status";
import { Table } from "@/components/ui/table";
import { listed } from "@/lib/base/values/words";
import type { RulesVersion } from "@/lib/features/tokens/claims/rules";
import { RollBackButton, VersionDialog } from "./version-dialog";

export function Versions({ app, versions }: { app: string; versions: RulesVersion[] }): ReactNode {
  const show = useShowDialog();
  return (
    <Panel title="Versions">
      <Table
        label="Versions"
        rows={versions}
        keyOf={({ version }) => String(version)}
        columns={[
          {
            id: "version",
            header: "Version",
            cell: (shown) => (
              <button
                type="button"
                className="link whitespace-nowrap font-medium tabular-nums"
                onClick={() => show(<VersionDialog app={app} shown={shown} versions={versions} />)}
              >
                Version {shown.version}
              </button>
            ),
          },
          {
            id: "claims",
            header: "Claims",
            from: "sm",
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
          {
            id: "actions",
            header: "Actions",
            kind: "actions",
            cell: ({ version }) =>
              version === versions[0]?.version ? (
                <Badge tone="good">in force</Badge>
              ) : (
                <RollBackButton app={app} version={version} small look="quiet" />
              ),
          },
        ]}
        empty={
          <EmptyState title="Nothing has been saved yet">Every save is kept, and can be rolled back to.</EmptyState>
        }
      />
    </Panel>
  );
}
