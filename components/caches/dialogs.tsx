import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { ChoiceField, FieldRow, type FormValues, TextField } from "@/components/ui/form";
import { formatDuration } from "@/lib/core/values/duration";
import { listed } from "@/lib/core/values/words";
import { breaksIdentity, CACHE_TYPE_MEANINGS, CACHE_TYPES } from "@/lib/features/caches/cache-type";
import type { CacheView } from "@/lib/features/caches/view";

export interface CacheDialogProps {
  app: string;
  cache: CacheView;
}

export function ConfigureDialog({ app, cache }: CacheDialogProps): ReactNode {
  const { entity, unit, referrers, differs } = cache;
  const shown = {
    type: cache.type,
    size: String(cache.size),
    expiry: cache.expiryMs === null ? "" : formatDuration(cache.expiryMs),
  };

  /** A setting that was not edited is left alone, unless the nodes disagree on it: then the form brings them in line. */
  function edited(form: FormValues, field: keyof typeof shown): string | undefined {
    const disputed = differs.includes(field === "expiry" ? "expiryMs" : field);
    return disputed || form.text(field) !== shown[field] ? form.text(field) : undefined;
  }

  return (
    <ActionDialog
      app={app}
      title={`Configure the ${entity} cache`}
      verb="Apply"
      request={(form) => {
        const expiry = edited(form, "expiry");
        const change = {
          type: edited(form, "type") || undefined,
          size: edited(form, "size"),
          expiry: expiry === "" ? null : expiry,
        };
        return { kind: "cache.configure", entity, unit, ...change };
      }}
    >
      <ChoiceField
        name="type"
        label="Type"
        defaultValue={shown.type}
        choices={CACHE_TYPES.map((type) => ({
          value: type,
          meaning: CACHE_TYPE_MEANINGS[type],
          disabledBecause:
            breaksIdentity(type) && type !== cache.type && referrers.length > 0
              ? `Not for ${entity}: ${listed(referrers)} would keep stale copies of the objects it drops.`
              : undefined,
        }))}
      />
      <FieldRow>
        <TextField
          name="size"
          label="Size"
          defaultValue={shown.size}
          hint="Objects on each node, such as 5000 or 5k."
        />
        <TextField
          name="expiry"
          label="Expiry"
          defaultValue={shown.expiry}
          placeholder="None"
          hint="Age at which to reload, such as 10m."
        />
      </FieldRow>
    </ActionDialog>
  );
}

export function RefreshDialog({ app, cache: { entity, unit } }: CacheDialogProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Refresh one ${entity}`}
      verb="Refresh"
      request={(form) => ({ kind: "cache.refresh", entity, unit, id: form.text("id") })}
    >
      <TextField name="id" label="Id" required hint="It is read from the database now, on each node." />
    </ActionDialog>
  );
}

export function InvalidateDialog({ app, cache: { entity, unit } }: CacheDialogProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Invalidate ${entity}`}
      verb="Invalidate"
      request={(form) => ({ kind: "cache.invalidate", entity, unit, id: form.optional("id") })}
    >
      <TextField
        name="id"
        label="Id"
        placeholder="All"
        hint={`Leave it empty to invalidate every ${entity}. The next read reloads it.`}
      />
    </ActionDialog>
  );
}

export function VerifyDialog({ app, cache: { entity, unit } }: CacheDialogProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Check the ${entity} cache against the database`}
      verb="Check"
      request={(form) => ({ kind: "cache.verify", entity, unit, repair: form.text("mode") === "Repair" })}
    >
      <ChoiceField
        name="mode"
        label="What to do with stale entries"
        defaultValue="List"
        choices={[
          { value: "List", meaning: "Name them, and leave the cache as it is." },
          { value: "Repair", meaning: "Name them, and invalidate them." },
        ]}
      />
    </ActionDialog>
  );
}
