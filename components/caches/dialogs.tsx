import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { TextAreaField, TextField } from "@/components/ui/fields";
import { counted } from "@/lib/base/values/words";
import { can, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import type { CacheView } from "@/lib/features/caches/view";

export interface CacheProps {
  app: string;
  cache: CacheView;
}

export interface CachesProps {
  app: string;
  caches: CacheView[];
}

/** "the Review cache", or "3 caches". */
export function nameOf(caches: CacheView[]): string {
  return caches.length === 1 ? `the ${caches[0]?.entity} cache` : counted(caches.length, "cache");
}

const COMPOSITE_ID = "Write a composite id as hall=A&seat=12.";

export function RefreshDialog({ app, cache: { entity, unit } }: CacheProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Refresh one ${entity}`}
      verb="Refresh"
      request={(form) => ({ kind: "cache.refresh", entity, unit, id: form.text("id") })}
    >
      <TextField
        name="id"
        label="Id"
        required
        hint={`It is read from the database now, on each node. ${COMPOSITE_ID}`}
      />
    </ActionDialog>
  );
}

export function InvalidateDialog({ app, cache }: CacheProps): ReactNode {
  const { entity, unit } = cache;
  if (!can(cache, "evict")) return <InvalidateAllDialog app={app} caches={[cache]} />;
  if (isApplicationCache(cache)) return <InvalidateKeysDialog app={app} cache={cache} />;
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
        hint={`Leave it empty to invalidate every ${entity}. The next read reloads it. ${COMPOSITE_ID}`}
      />
    </ActionDialog>
  );
}

function InvalidateKeysDialog({ app, cache: { entity, unit } }: CacheProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Invalidate ${entity}`}
      verb="Invalidate"
      request={(form) => {
        const ids = form
          .text("ids")
          .split("\n")
          .filter((line) => line.trim() !== "");
        return { kind: "cache.invalidate", entity, unit, ids: ids.length > 0 ? ids : undefined };
      }}
    >
      <TextAreaField
        name="ids"
        label="Keys"
        rows={3}
        placeholder="All"
        hint="One key on each line, as its toString gives it. Leave it empty to clear the whole cache."
      />
    </ActionDialog>
  );
}

export function InvalidateAllDialog({ app, caches }: CachesProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Invalidate ${nameOf(caches)}`}
      verb="Invalidate"
      request={caches.map(({ entity, unit }) => ({ kind: "cache.invalidate", entity, unit }))}
    />
  );
}

/** The field of the Configure form for each setting on which nodes can differ. */
export const FIELD_OF = { type: "type", size: "size", expiryMs: "expiry", expiresAt: "expiry" } as const;
