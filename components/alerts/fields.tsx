"use client";

import { type ReactNode, useState } from "react";
import { useApi } from "@/components/api/queries";
import { SelectField, TextField } from "@/components/ui/fields";
import { distinct } from "@/lib/base/values/collections";
import type { Labels } from "@/lib/engine/readings/metric";
import { formatLabels } from "@/lib/services/alerts/labels";

interface ScopeSelectProps {
  name: string;
  label: string;
  none: string;
  initial: string | null | undefined;
  options: string[] | undefined;
}

/** Keeps its initial value on offer while the options load, and after that value has left them. */
export function ScopeSelect({ initial, options = [], ...field }: ScopeSelectProps): ReactNode {
  const [value, setValue] = useState(initial ?? "");
  const offered = distinct([...options, ...(initial ? [initial] : [])]);
  return <SelectField {...field} options={offered} value={value} onChange={({ target }) => setValue(target.value)} />;
}

export function AppField({ app }: { app: string | null | undefined }): ReactNode {
  const apps = useApi("GET /apps", {}).data?.items.map(({ name }) => name);
  return <ScopeSelect name="app" label="App" none="Every app" initial={app} options={apps} />;
}

export function LabelsField({ labels = {}, known = [] }: { labels?: Labels; known?: string[] }): ReactNode {
  return (
    <TextField
      name="labels"
      label="Only with labels"
      placeholder="Optional, as in entity=Review, unit=shop"
      hint={known.length > 0 ? `It has ${known.join(", ")}.` : undefined}
      defaultValue={formatLabels(labels)}
    />
  );
}

/** A name is asked for once, as it cannot be changed. */
export function NameField({ name }: { name: string | undefined }): ReactNode {
  return name === undefined ? (
    <TextField name="name" label="Name" required />
  ) : (
    <input type="hidden" name="name" value={name} />
  );
}
