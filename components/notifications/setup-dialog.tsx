"use client";
import { RotateCw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { ChoiceField } from "@/components/ui/fields";
import { Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { counted } from "@/lib/base/values/words";
import { METHOD_MEANINGS, METHODS, type Method } from "@/lib/features/notifications/methods";

interface UnitProps {
  app: string;
  unit: string;
}

/** The nodes of an app share a database, so the first that finds something missing speaks for all. */
function DatabaseCheck({ app, unit, method }: UnitProps & { method: Exclude<Method, "off"> }): ReactNode {
  const query = useApi(
    "GET /apps/{app}/notifications/readiness",
    { app, query: { unit, method } },
    { live: "after-writes" },
  );
  return (
    <Loaded query={query}>
      {({ items, sources }) => {
        const found = items.find(({ ready }) => !ready) ?? items[0];
        return (
          <section aria-label="Database check" className="flex flex-col gap-2">
            {!found && <Notice tone="warn">No node could check the database. {sources[0]?.reason}</Notice>}
            {found?.ready && found.tables.length === 0 && (
              <Notice tone="warn">The database is ready, but no table of this unit would be watched.</Notice>
            )}
            {found?.ready && found.tables.length > 0 && (
              <Notice tone="good">
                The database is ready, and {counted(found.tables.length, "table")} would be watched.
              </Notice>
            )}
            {found?.missing.slice(0, 4).map(({ cause, fix }) => (
              <Notice key={cause} tone="warn">
                <span className="font-medium">{cause}</span> {fix}
              </Notice>
            ))}
            {found?.sql && (
              <div className="max-h-48 overflow-y-auto">
                <Snippet label="SQL for a DBA">{found.sql.trim()}</Snippet>
              </div>
            )}
            {found?.warnings.map((warning) => (
              <Notice key={warning} tone="neutral">
                {warning}
              </Notice>
            ))}
            {!found?.ready && (
              <div>
                <Button small icon={RotateCw} busy={query.isFetching} onClick={() => query.refetch()}>
                  Check again
                </Button>
              </div>
            )}
          </section>
        );
      }}
    </Loaded>
  );
}

/** Opens on the suggested method, or else the one in use, or else the recommended one. */
export function SetupDialog({ app, unit, suggested }: UnitProps & { suggested?: string }): ReactNode {
  const setup = useApi("GET /apps/{app}/notifications", { app }).data?.setups.find((each) => each.unit === unit);
  const [chosen, choose] = useState(suggested);
  // "off" is offered even when it is in use, because applying it again removes any triggers that were left.
  const offered = METHODS.filter((each) => setup && (each === "off" || setup.methods.includes(each)));
  const inUse = setup?.method === "off" ? undefined : setup?.method;
  const method = offered.find((each) => each === (chosen ?? inUse)) ?? offered[0] ?? "logical";
  return (
    <ActionDialog
      app={app}
      title={`Set up change notification for the unit ${unit}`}
      verb="Apply"
      request={() => ({ kind: "notification.configure", unit, method })}
    >
      <ChoiceField
        name="method"
        label="Method"
        value={method}
        onChange={choose}
        choices={offered.map((value) => ({
          value,
          meaning: `${value === inUse ? "In use. " : ""}${METHOD_MEANINGS[value]}`,
        }))}
      />
      {setup && method !== "off" && <DatabaseCheck app={app} unit={unit} method={method} />}
    </ActionDialog>
  );
}
