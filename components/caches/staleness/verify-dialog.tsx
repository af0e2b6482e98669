import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { useApi } from "@/components/api/queries";
import { ChoiceField, FieldRow, TextField } from "@/components/ui/fields";
import { Meter } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import { formatCount } from "@/lib/base/values/words";
import type { CheckView } from "@/lib/features/caches/view";
import { type CachesProps, nameOf } from "../dialogs";

export function VerifyDialog({ app, caches }: CachesProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Check ${nameOf(caches)} against the database`}
      verb="Check"
      progress={<RunningChecks app={app} />}
      request={(form) =>
        caches.map(({ entity, unit }) => ({
          kind: "cache.verify",
          entity,
          unit,
          repair: form.text("mode") === "Repair",
          sample: form.optional("sample"),
          rate: form.optional("rate"),
        }))
      }
    >
      <ChoiceField
        name="mode"
        label="What to do with stale entries"
        defaultValue="List"
        choices={[
          { value: "List", meaning: "List them, and leave the cache as it is." },
          { value: "Repair", meaning: "List them, and invalidate them." },
        ]}
      />
      <FieldRow>
        <SampleField />
        <TextField
          name="rate"
          label="Rate"
          placeholder="5,000"
          hint="The most rows to read in a second, on each node."
        />
      </FieldRow>
    </ActionDialog>
  );
}

export function SampleField({ defaultValue }: { defaultValue?: number | undefined }): ReactNode {
  return (
    <TextField
      name="sample"
      label="Sample"
      placeholder="All entries"
      defaultValue={defaultValue}
      hint="Compare this many at random, and those known to be stale."
    />
  );
}

export function CheckProgress({ checked, total }: CheckView): ReactNode {
  return (
    <Cell>
      <Meter ratio={total > 0 ? checked / total : 0} tone="neutral" />
      <span className="tabular-nums">
        {formatCount(checked)} of {formatCount(total)} compared
      </span>
    </Cell>
  );
}

function RunningChecks({ app }: { app: string }): ReactNode {
  const caches = useApi("GET /apps/{app}/caches", { app, query: { nodes: "checking" } }).data?.items ?? [];
  const running = caches.flatMap(({ unit, entity, nodes }) =>
    nodes.flatMap(({ node, check }) => (check?.state === "running" ? [{ unit, entity, node, check }] : [])),
  );
  return (
    <div role="status" aria-label="Progress" className="divide-y rounded-md border">
      {running.length === 0 && <p className="px-3 py-2 text-muted">Checking…</p>}
      {running.map(({ unit, entity, node, check }) => (
        <p key={JSON.stringify([unit, entity, node])} className="flex flex-wrap justify-between gap-x-4 px-3 py-2">
          <span className="wrap-anywhere font-medium">
            {entity} on {node}
          </span>
          <CheckProgress {...check} />
        </p>
      ))}
    </div>
  );
}
