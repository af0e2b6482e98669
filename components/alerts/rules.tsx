"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { EditButton, RemoveButton } from "@/components/actions/row-buttons";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { SEVERITY_TONES } from "@/components/overview/health";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import { Cell, type Column, RowActions, Table } from "@/components/ui/table";
import { SOME_APP } from "@/lib/engine/contracts/permission";
import { formatLabels } from "@/lib/services/alerts/labels";
import type { RuleView } from "@/lib/services/alerts/rule-endpoints";
import { RuleDialog } from "./rule-dialog";

const COLUMNS: Column<RuleView>[] = [
  {
    id: "name",
    header: "Rule",
    cell: (rule) => (
      <>
        <Cell>
          <span className="wrap-anywhere font-medium">{rule.name}</span>
          {rule.app && <Badge>{rule.app}</Badge>}
          {!rule.enabled && <Badge>off</Badge>}
        </Cell>
        <p className="text-muted sm:hidden">
          <Condition {...rule} />
        </p>
      </>
    ),
  },
  { id: "when", header: "Fires when", from: "sm", cell: (rule) => <Condition {...rule} /> },
  {
    id: "severity",
    header: "Severity",
    cell: ({ severity, enabled }) => <Badge tone={enabled ? SEVERITY_TONES[severity] : "neutral"}>{severity}</Badge>,
  },
  {
    id: "channels",
    header: "Channels",
    from: "lg",
    cell: ({ channels }) => <span className="wrap-anywhere text-muted">{channels.join(", ") || "All"}</span>,
  },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: (rule) => (
      <RowActions>
        <EditButton needs="operator" app={rule.app ?? undefined} name={rule.name} opens={<RuleDialog rule={rule} />} />
        <RemoveButton
          needs="operator"
          app={rule.app ?? undefined}
          name={rule.name}
          route="DELETE /alert-rules/{name}"
          consequence="Its alerts resolve, and it raises no more."
          slight
        />
      </RowActions>
    ),
  },
];

function Condition({ metric, finding, above, below, labels, for: duration }: RuleView): ReactNode {
  const only = formatLabels(labels);
  return (
    <>
      <Code>
        {metric ?? finding}
        {only && ` {${only}}`}
      </Code>{" "}
      is {finding ? "found" : above === null ? `below ${below}` : `above ${above}`}
      {metric?.endsWith("_total") && " a second"}
      {duration !== "0s" && ` for ${duration}`}
    </>
  );
}

export function Rules(): ReactNode {
  return (
    <Panel
      title="Rules"
      controls={
        <GuardedButton needs="operator" app={SOME_APP} small icon={Plus} opens={<RuleDialog />}>
          Add a rule
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /alert-rules", {})}>
        {({ items }) => (
          <Table
            label="Rules"
            rows={items}
            columns={COLUMNS}
            keyOf={({ name }) => name}
            dimmed={({ enabled }) => !enabled}
            empty={<EmptyState title="No rule">Add one on any metric or finding.</EmptyState>}
          />
        )}
      </Loaded>
    </Panel>
  );
}
