"use client";
import { ListFilter, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { FieldRow, SelectField, TextField } from "@/components/ui/fields";
import { FilterSelect, SearchBox, usePagedFilters, useSettled } from "@/components/ui/filters";
import { DialogForm } from "@/components/ui/form";
import { formatMoment, toLocalTime } from "@/components/ui/format";
import { Panel } from "@/components/ui/layout";
import { distinct } from "@/lib/base/values/collections";
import type { TokenActivity } from "@/lib/features/tokens/activity";
import { GRANTS, TOKEN_FORMATS, TOKEN_KINDS, TOKEN_STATUSES } from "@/lib/features/tokens/ledger/token";
import { LedgerNote } from "./ledger-note";
import { holdsToken } from "./pasted-token";
import { type TokenFilters, TokenTable } from "./token-table";
import { useFindToken } from "./use-find-token";

const FURTHER = {
  subject: "Subject",
  client: "Client",
  scope: "Scope",
  grant: "Grant",
  issuedFrom: "Issued from",
  issuedBefore: "Issued before",
} as const;
type Further = keyof typeof FURTHER;
const FURTHER_NAMES = Object.keys(FURTHER) as Further[];

function isTime(name: Further): boolean {
  return name.startsWith("issued");
}

export function TokenSearch({ app, activity }: { app: string; activity: TokenActivity | undefined }): ReactNode {
  const find = useFindToken(app);
  const show = useShowDialog();
  const { values, set, bind, pager } = usePagedFilters("q", "status", "kind", "format", ...FURTHER_NAMES);
  const filters = { ...values, q: useSettled(values.q.trim()) } as TokenFilters;

  // The filters go into the address, where a token must never be.
  function filter(changes: Partial<Record<Further | "q", string>>): void {
    const pasted = Object.values(changes).find(holdsToken);
    if (pasted) find(pasted);
    else set(changes);
  }

  const grants = distinct([
    ...GRANTS,
    ...(activity?.traffic.filter(({ issued }) => issued > 0).map(({ grant }) => grant) ?? []),
  ]);
  const controls = (
    <>
      <SearchBox label="Search id, subject or client" value={values.q} onChange={(q) => filter({ q })} />
      <FilterSelect label="Status" all="Any status" options={TOKEN_STATUSES} {...bind("status")} />
      <FilterSelect label="Kind" all="Any kind" options={TOKEN_KINDS} {...bind("kind")} />
      <FilterSelect label="Format" all="Any format" options={TOKEN_FORMATS} {...bind("format")} />
      <Button
        look="quiet"
        icon={ListFilter}
        onClick={() => show(<FiltersDialog values={values} grants={grants} onChange={filter} />)}
      >
        More filters
      </Button>
      {FURTHER_NAMES.filter((name) => values[name]).map((name) => (
        <Button
          key={name}
          icon={X}
          aria-label={`Clear the ${FURTHER[name].toLowerCase()} filter`}
          onClick={() => set({ [name]: "" })}
        >
          <span className="max-w-64 truncate">
            {FURTHER[name]}: {isTime(name) && Date.parse(values[name]) ? formatMoment(values[name]) : values[name]}
          </span>
        </Button>
      ))}
    </>
  );
  return (
    <Panel controls={controls}>
      <TokenTable app={app} filters={filters} pager={pager} />
      {activity && <LedgerNote app={app} {...activity} />}
    </Panel>
  );
}

interface FiltersDialogProps {
  values: Record<Further, string>;
  grants: string[];
  onChange(values: Partial<Record<Further, string>>): void;
}

function FiltersDialog({ values, grants, onChange }: FiltersDialogProps): ReactNode {
  const show = useShowDialog();
  const field = (name: Further): { name: string; label: string; defaultValue: string } => ({
    name,
    label: FURTHER[name],
    defaultValue: isTime(name) ? toLocalTime(values[name]) : values[name],
  });
  return (
    <Dialog title="Filter tokens" description="Each must match exactly. Times are in your time zone.">
      <DialogForm
        submit="Filter"
        busy={false}
        problem={undefined}
        onSubmit={(form) => {
          const read = (name: Further): string =>
            isTime(name) && form.text(name) ? new Date(form.text(name)).toISOString() : form.text(name).trim();
          onChange(Object.fromEntries(FURTHER_NAMES.map((name) => [name, read(name)])));
          show(null);
        }}
      >
        <FieldRow>
          <TextField {...field("subject")} />
          <TextField {...field("client")} />
        </FieldRow>
        <FieldRow>
          <TextField {...field("scope")} />
          <SelectField {...field("grant")} none="Any" options={grants} />
        </FieldRow>
        <FieldRow>
          <TextField {...field("issuedFrom")} type="datetime-local" step={1} />
          <TextField {...field("issuedBefore")} type="datetime-local" step={1} />
        </FieldRow>
      </DialogForm>
    </Dialog>
  );
}
