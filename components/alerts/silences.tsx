"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { Dialog, DialogBody, DialogFooter, DismissButton, useShowDialog } from "@/components/ui/dialog";
import { FieldRow, ReasonField, TextField } from "@/components/ui/fields";
import { DialogForm, type FormValues } from "@/components/ui/form";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Notice } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { SOME_APP } from "@/lib/engine/contracts/permission";
import type { AlertView } from "@/lib/services/alerts/endpoints";
import { formatLabels } from "@/lib/services/alerts/labels";
import type { SilenceView } from "@/lib/services/alerts/silence-endpoints";
import { AppField, LabelsField, ScopeSelect } from "./fields";

const COLUMNS: Column<SilenceView>[] = [
  {
    id: "what",
    header: "Matches",
    cell: ({ rule, app, labels }) => (
      <Cell>
        <span className="wrap-anywhere font-medium">{rule ?? "Every rule"}</span>
        {app && <Badge>{app}</Badge>}
        <Code>{formatLabels(labels)}</Code>
      </Cell>
    ),
  },
  { id: "reason", header: "Reason", from: "sm", cell: ({ reason }) => <span className="wrap-anywhere">{reason}</span> },
  { id: "by", header: "By", from: "lg", cell: ({ by }) => <span className="wrap-anywhere text-muted">{by}</span> },
  { id: "until", header: "Ends", kind: "number", cell: ({ until }) => <Age at={until} /> },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: ({ id, app, rule }) => (
      <GuardedButton
        needs="operator"
        app={app ?? undefined}
        small
        opens={
          <WriteDialog
            route="DELETE /silences/{id}"
            title={`End the silence of ${rule ?? "every rule"}`}
            description="Alerts that are still firing are sent at once."
            submit="End it"
            request={(form) => ({ id, body: { reason: form.optional("reason") } })}
          >
            <ReasonField />
          </WriteDialog>
        }
      >
        End now
      </GuardedButton>
    ),
  },
];

export function Silences(): ReactNode {
  return (
    <Panel
      title="Silences"
      controls={
        <GuardedButton needs="operator" app={SOME_APP} small icon={Plus} opens={<SilenceDialog />}>
          Add a silence
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /silences", {})}>
        {({ items }) => (
          <Table
            label="Silences"
            rows={items}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            empty={<EmptyState title="Nothing is silenced">Add a silence before planned work.</EmptyState>}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function SilenceDialog({ like }: { like?: AlertView }): ReactNode {
  const rules = useApi("GET /alert-rules", {}).data?.items.map(({ name }) => name);
  const show = useShowDialog();
  const add = useWrite("POST /silences");

  function submit(form: FormValues): void {
    const body = {
      rule: form.optional("rule"),
      app: form.optional("app"),
      labels: form.text("labels"),
      for: form.text("for"),
      reason: form.text("reason"),
    };
    add.mutate({ body }, { onSuccess: ({ warning }) => show(warning ? <SilenceWarning warning={warning} /> : null) });
  }

  return (
    <Dialog
      title="Silence alerts"
      description="Matching alerts still show here, but are not sent to any channel."
      busy={add.isPending}
    >
      <DialogForm submit="Silence" busy={add.isPending} problem={add.error?.problem} onSubmit={submit}>
        <FieldRow>
          <ScopeSelect name="rule" label="Rule" none="Every rule" initial={like?.rule} options={rules} />
          <AppField app={like?.app} />
          <TextField name="for" label="For" required defaultValue="2h" />
        </FieldRow>
        <LabelsField labels={like?.labels} />
        <TextField name="reason" label="Reason" required maxLength={1000} placeholder="For whoever is on call next" />
      </DialogForm>
    </Dialog>
  );
}

function SilenceWarning({ warning }: { warning: string }): ReactNode {
  return (
    <Dialog title="The silence was added">
      <DialogBody>
        <Notice tone="warn">{warning}</Notice>
      </DialogBody>
      <DialogFooter>
        <DismissButton primary>Done</DismissButton>
      </DialogFooter>
    </Dialog>
  );
}
