"use client";

import { type ReactNode, useState } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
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
        if (!found) return <Notice tone="warn">No node could check the database. {sources[0]?.reason}</Notice>;
        return (
          <section aria-label="Database check" className="flex flex-col gap-2">
            {found.ready && (
              <Notice tone="good">
                The database is ready, and {counted(found.tables.length, "table")} would be watched.
              </Notice>
            )}
            {found.missing.slice(0, 4).map(({ cause, fix }) => (
              <Notice key={cause} tone="warn">
                <span className="font-medium">{cause}</span> {fix}
              </Notice>
            ))}
            {found.sql && (
              <div className="max-h-48 overflow-y-auto">
                <Snippet label="SQL for a DBA">{found.sql.trim()}</Snippet>
              </div>
            )}
            {found.warnings.map((warning) => (
              <Notice key={warning} tone="neutral">
                {warning}
              </Notice>
            ))}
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
  const offered = METHODS.filter(
    (each) => setup && (each === "off" ? setup.method !== "off" : setup.methods.includes(each)),
  );
  const method = offered.find((each) => each === (chosen ?? setup?.method)) ?? offered[0] ?? "logical";
  return (
    <ActionDialog
      app={app}
      title={`Change notification for ${unit}`}
      verb="Apply"
      request={() => ({ kind: "notification.configure", unit, method })}
    >
      <ChoiceField
        name="method"
        label="Method"
        value={method}
        onChange={choose}
        choices={offered.map((value) => ({ value, meaning: METHOD_MEANINGS[value] }))}
      />
      {setup && method !== "off" && <DatabaseCheck app={app} unit={unit} method={method} />}
    </ActionDialog>
  );
}
