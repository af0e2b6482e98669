import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Fact } from "@/components/ui/facts";
import { TextField } from "@/components/ui/fields";
import { Code } from "@/components/ui/snippet";

/** The tables whose changes clear an application cache, in the database of each unit. */
export function TiedTables({ app, cache }: { app: string; cache: string }): ReactNode {
  const units = useApi("GET /apps/{app}/notifications", { app }).data?.setups ?? [];
  return units.map(({ unit, method, ties }) => {
    const tables = new Map(Object.entries(ties)).get(cache)?.join(", ");
    const dialog = (
      <ActionDialog
        app={app}
        title={`Tie ${cache} to tables`}
        verb="Apply"
        request={(form) => ({ kind: "notification.tie", unit, cache, tables: form.text("tables") })}
      >
        <TextField
          name="tables"
          label="Tables"
          defaultValue={tables}
          placeholder="orders, sales.order_line"
          hint="Separate them with commas. Leave it empty to untie the cache."
        />
      </ActionDialog>
    );
    return (
      <Fact
        key={unit}
        name={units.length > 1 ? `Tied to tables of ${unit}` : "Tied to tables"}
        note={
          method === "off"
            ? "A tie has no effect until you turn change notification on, on the Notifications page."
            : "A change to one of them clears this cache on every node."
        }
        control={
          <GuardedButton needs="operator" app={app} small look="quiet" aria-label="Change tied tables" opens={dialog}>
            Change
          </GuardedButton>
        }
      >
        {tables ? <Code>{tables}</Code> : "None"}
      </Fact>
    );
  });
}
