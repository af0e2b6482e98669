"use client";

import { CalendarRange, X } from "lucide-react";
import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { FieldRow, TextField } from "@/components/ui/fields";
import { FilterSelect, SearchBox, type usePagedFilters } from "@/components/ui/filters";
import { DialogForm } from "@/components/ui/form";
import { formatMoment, toLocalTime } from "@/components/ui/format";
import { distinct } from "@/lib/base/values/collections";

export const FILTERS = ["q", "app", "kind", "actor", "outcome", "from", "before"] as const;
type Filter = (typeof FILTERS)[number];
type Paged = ReturnType<typeof usePagedFilters<Filter>>;

export function Filters({ values, set, bind }: Paged): ReactNode {
  const show = useShowDialog();
  const facets = useApi("GET /audit/facets", {}, { live: "after-writes" }).data;
  const choice = (name: Filter, known: string[] = []): ReturnType<Paged["bind"]> & { options: string[] } => ({
    ...bind(name),
    options: distinct([...known, values[name]]).filter(Boolean),
  });
  const span = (["from", "before"] as const)
    .filter((name) => values[name])
    .map((name) => `${name} ${Date.parse(values[name]) ? formatMoment(values[name]) : values[name]}`)
    .join(", ");
  return (
    <>
      <SearchBox label="Search title, reason or node" {...bind("q")} />
      <FilterSelect label="App" all="All apps" {...choice("app", facets?.apps)} />
      <FilterSelect label="Kind" all="Any kind" {...choice("kind", facets?.kinds)} />
      <FilterSelect label="Actor" all="Anyone" {...choice("actor", facets?.actors)} />
      <FilterSelect label="Outcome" all="Any outcome" {...choice("outcome", ["applied", "refused", "unknown"])} />
      <Button icon={CalendarRange} onClick={() => show(<TimeDialog values={values} set={set} />)}>
        <span title={span} className="max-w-64 truncate font-normal first-letter:uppercase">
          {span || "Any time"}
        </span>
      </Button>
      {FILTERS.some((name) => values[name]) && (
        <Button look="quiet" icon={X} onClick={() => set(Object.fromEntries(FILTERS.map((name) => [name, ""])))}>
          Clear
        </Button>
      )}
    </>
  );
}

function TimeDialog({ values, set }: Pick<Paged, "values" | "set">): ReactNode {
  const show = useShowDialog();
  const time = { type: "datetime-local", step: 1, min: "1970-01-02T00:00", max: "9999-01-01T00:00" };
  return (
    <Dialog title="Filter by time" description="In your time zone. Either may be left empty.">
      <DialogForm
        submit="Filter"
        busy={false}
        problem={undefined}
        onSubmit={(form) => {
          const read = (name: string): string => form.text(name) && new Date(form.text(name)).toISOString();
          set({ from: read("from"), before: read("before") });
          show(null);
        }}
      >
        <FieldRow>
          <TextField name="from" label="From" defaultValue={toLocalTime(values.from)} {...time} />
          <TextField name="before" label="Before" defaultValue={toLocalTime(values.before)} {...time} />
        </FieldRow>
      </DialogForm>
    </Dialog>
  );
}
