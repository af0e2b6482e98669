import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { ChoiceField, FieldRow, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import { distinct } from "@/lib/base/values/collections";
import { capitalized, listed } from "@/lib/base/values/words";
import {
  breaksIdentity,
  CACHE_TYPE_MEANINGS,
  CACHE_TYPES,
  type CacheType,
} from "@/lib/features/caches/model/cache-type";
import { can } from "@/lib/features/caches/model/capabilities";
import { describeExpiry, formatExpiry } from "@/lib/features/caches/model/expiry";
import { limitOf } from "@/lib/features/caches/model/limit";
import type { CacheView } from "@/lib/features/caches/view";
import { type CachesProps, FIELD_OF, nameOf } from "./dialogs";
import { useWhyNot } from "./use-why-not";

export function ConfigureDialog({ app, caches }: CachesProps): ReactNode {
  /** The value that all the caches have, or nothing. */
  function common(textOf: (cache: CacheView) => string): string {
    const [value = "", ...others] = distinct(caches.map(textOf));
    return others.length === 0 ? value : "";
  }
  const shown = {
    type: common(({ type }) => type),
    size: common((cache) => String(limitOf(cache) ?? "")),
    expiry: common((cache) => formatExpiry(cache) ?? ""),
  };
  const connected = caches.every(({ connector }) => connector);
  const hasType = caches.every((cache) => can(cache, "type"));
  // Of several caches, the preview says what cannot change.
  const whyNotLive = useWhyNot(app, caches.length === 1 ? caches[0] : undefined);
  const [sizeIsFixed, expiryIsFixed] = [whyNotLive("resize"), whyNotLive("expiry")];
  const mixedExpiry = shown.expiry === "" && caches.some((cache) => describeExpiry(cache) !== null);

  /** A setting that was not edited is left alone. If none was, the form brings in line those on which nodes disagree. */
  function edited(form: FormValues, field: keyof typeof shown): string | undefined {
    const isEdited = (name: keyof typeof shown): boolean => (form.optional(name) ?? "") !== shown[name];
    const offered = [...(hasType ? ["type" as const] : []), "size" as const, ...(connected ? ["expiry" as const] : [])];
    const disputed = caches.length === 1 && caches[0]?.differs.some((setting) => FIELD_OF[setting] === field);
    return isEdited(field) || (disputed && !offered.some(isEdited)) ? form.text(field) : undefined;
  }

  return (
    <ActionDialog
      app={app}
      title={`Configure ${nameOf(caches)}`}
      verb="Apply"
      request={(form) => {
        const expiry = connected ? edited(form, "expiry") : undefined;
        const change = {
          type: (hasType && edited(form, "type")) || undefined,
          size: edited(form, "size"),
          expiry: expiry === "" ? null : expiry,
        };
        return caches.map(({ entity, unit }) => ({ kind: "cache.configure", entity, unit, ...change }));
      }}
    >
      {hasType && (
        <ChoiceField
          name="type"
          label="Type"
          defaultValue={shown.type}
          choices={CACHE_TYPES.map((type) => ({
            value: type,
            meaning: CACHE_TYPE_MEANINGS[type],
            disabledBecause: whyNot(type, caches),
          }))}
        />
      )}
      <FieldRow>
        <TextField
          name="size"
          label="Size"
          defaultValue={shown.size}
          placeholder={shown.size ? undefined : "Unchanged"}
          readOnly={sizeIsFixed !== undefined}
          hint={
            sizeIsFixed ??
            `Objects on each node, such as 5000 or 5k.${connected ? "" : " Type and expiry need the connector."}`
          }
        />
        {connected && (
          <TextField
            name="expiry"
            label="Expiry"
            defaultValue={shown.expiry}
            placeholder={
              mixedExpiry ? capitalized(common((cache) => describeExpiry(cache) ?? "none")) || "Unchanged" : "None"
            }
            readOnly={expiryIsFixed !== undefined}
            hint={expiryIsFixed ?? `An age such as "10m"${hasType ? ', "at 03:00" for daily' : ""}, or "none".`}
          />
        )}
      </FieldRow>
    </ActionDialog>
  );
}

function whyNot(type: CacheType, caches: CacheView[]): string | undefined {
  const referred = caches.find((cache) => breaksIdentity(type) && type !== cache.type && cache.referrers.length > 0);
  return (
    referred &&
    `Not for ${referred.entity}: ${listed(referred.referrers)} would keep stale copies of the objects it drops.`
  );
}
