import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { NEEDS_CONNECTOR } from "@/components/nodes/setup";
import { ChoiceField, FieldRow, SelectField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import type { UnitView } from "@/lib/features/units";
import { INHERIT, LOG_LEVELS, PROFILER_MEANINGS, PROFILERS, type Profiler } from "@/lib/features/units/choices";
import type { UnitDetails } from "@/lib/features/units/details";

export interface UnitProps {
  app: string;
  unit: UnitView;
}

export type DetailsProps = UnitProps & { details: UnitDetails };

function RevertField(): ReactNode {
  return (
    <TextField
      name="revertAfter"
      label="Revert after"
      defaultValue="15m"
      placeholder="Never"
      hint="Leave it empty to keep the change."
    />
  );
}

function timed(form: FormValues): { revertAfter: string | undefined } {
  return { revertAfter: form.optional("revertAfter")?.trim() || undefined };
}

export function LogLevelDialog({ app, unit: { unit, connector }, details }: DetailsProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Change the log level of ${unit}`}
      verb="Apply"
      request={(form) => ({
        kind: "unit.configure",
        unit,
        logLevel: form.text("logLevel"),
        category: form.optional("category"),
        ...timed(form),
      })}
    >
      <FieldRow>
        {connector && (
          <SelectField
            name="category"
            label="Category"
            none="The whole unit"
            options={Object.keys(details.logLevels ?? {}).sort()}
          />
        )}
        <SelectField
          name="logLevel"
          label="Level"
          defaultValue="FINE"
          options={connector ? [...(details.offeredLogLevels ?? LOG_LEVELS), INHERIT] : LOG_LEVELS}
          hint={details.offeredLogLevels ? "FINE is DEBUG, and logs the SQL." : "FINE logs the SQL."}
        />
        <RevertField />
      </FieldRow>
    </ActionDialog>
  );
}

export function ProfilerDialog({ app, unit: { unit, connector }, details }: DetailsProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Change the profiler of ${unit}`}
      verb="Apply"
      request={(form) => ({
        kind: "unit.configure",
        unit,
        profiler: form.optional("profiler") as Profiler | undefined,
        ...timed(form),
      })}
    >
      <ChoiceField
        name="profiler"
        label="Profiler"
        defaultValue={details.profiler}
        choices={PROFILERS.map((profiler) => ({
          value: profiler,
          meaning: PROFILER_MEANINGS[profiler],
          disabledBecause:
            connector || profiler === "NONE" || profiler === "PerformanceProfiler" ? undefined : NEEDS_CONNECTOR,
        }))}
      />
      <RevertField />
    </ActionDialog>
  );
}

export function StatementCacheDialog({ app, unit: { unit }, details: { statementCache } }: DetailsProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Resize the statement cache of ${unit}`}
      verb="Apply"
      request={(form) => ({ kind: "unit.configure", unit, statementCacheSize: form.text("statementCacheSize") })}
    >
      <TextField
        name="statementCacheSize"
        label="Size"
        required
        defaultValue={statementCache.enabled ? statementCache.size : 0}
        hint="Prepared statements for each connection. 0 turns the cache off."
      />
    </ActionDialog>
  );
}
