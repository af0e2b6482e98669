"use client";

import { type ReactNode, useId, useState } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { useApi } from "@/components/api/queries";
import { CheckField, FieldRow, ReasonField, SelectField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import { Segments } from "@/components/ui/segments";
import type { ApiRequest } from "@/lib/api";
import { distinct } from "@/lib/base/values/collections";
import type { RuleView } from "@/lib/services/alerts/rule-endpoints";
import type { Sources } from "@/lib/services/alerts/sources";
import { SEVERITIES } from "@/lib/services/findings/finding";
import { AppField, LabelsField, NameField } from "./fields";

const SUBJECTS = ["A metric", "A finding"] as const;

export function RuleDialog({ rule }: { rule?: RuleView }): ReactNode {
  const sources = useApi("GET /alert-sources", {}, { live: false }).data;
  const [subject, setSubject] = useState<(typeof SUBJECTS)[number]>(rule?.finding ? "A finding" : "A metric");
  return (
    <WriteDialog
      route={rule ? "PUT /alert-rules/{name}" : "POST /alert-rules"}
      title={rule ? `Edit ${rule.name}` : "Add a rule"}
      submit={rule ? "Save" : "Add"}
      request={(form) => ({ name: form.text("name"), body: bodyOf(form) })}
    >
      <FieldRow>
        <NameField name={rule?.name} />
        <AppField app={rule?.app} />
      </FieldRow>
      <div className="flex items-center gap-3">
        <span className="font-medium">Watches</span>
        <Segments label="Watches" options={SUBJECTS} value={subject} onChange={setSubject} />
      </div>
      {subject === "A metric" ? (
        <MetricFields rule={rule} metrics={sources?.metrics ?? []} />
      ) : (
        <FindingFields rule={rule} kinds={sources?.findings ?? []} />
      )}
      <FieldRow>
        <TextField
          name="for"
          label="Fires after"
          defaultValue={rule?.for ?? "1m"}
          hint="How long the condition must hold"
          required
        />
        <TextField
          name="resolveAfter"
          label="Resolves after"
          defaultValue={rule?.resolveAfter ?? "30s"}
          hint="How long the recovery must hold"
          required
        />
        <SelectField name="severity" label="Severity" options={SEVERITIES} defaultValue={rule?.severity ?? "warning"} />
      </FieldRow>
      <ChannelChoice chosen={rule?.channels ?? []} />
      <CheckField
        name="enabled"
        label="On"
        hint="A rule that is off raises nothing."
        defaultChecked={rule?.enabled ?? true}
      />
      <ReasonField />
    </WriteDialog>
  );
}

function bodyOf(form: FormValues): ApiRequest<"POST /alert-rules">["body"] {
  const bound = form.optional("bound");
  return {
    name: form.text("name"),
    app: form.optional("app"),
    metric: form.optional("metric"),
    ...(form.text("side") === "below" ? { below: bound } : { above: bound }),
    finding: form.optional("finding"),
    labels: form.text("labels"),
    for: form.text("for"),
    resolveAfter: form.text("resolveAfter"),
    severity: SEVERITIES.find((severity) => severity === form.text("severity")),
    channels: form.all("channels"),
    enabled: form.optional("enabled") !== undefined,
    reason: form.optional("reason"),
  };
}

function MetricFields({ rule, metrics }: { rule: RuleView | undefined; metrics: Sources["metrics"] }): ReactNode {
  const [name, setName] = useState(rule?.metric ?? "");
  const metric = metrics.find((each) => each.name === name);
  return (
    <>
      <FieldRow>
        <SelectField
          name="metric"
          label="Metric"
          none="Choose one"
          required
          options={distinct([...metrics.map((each) => each.name), name]).filter(Boolean)}
          value={name}
          onChange={({ target }) => setName(target.value)}
          hint={metric && `${metric.help}${metric.kind === "counter" ? ", a second" : ""}.`}
        />
        <div className="flex min-w-0 flex-1 gap-4">
          <SelectField
            name="side"
            label="Is"
            options={["above", "below"]}
            defaultValue={typeof rule?.below === "number" ? "below" : "above"}
          />
          <TextField name="bound" label="Bound" required defaultValue={rule?.above ?? rule?.below ?? ""} />
        </div>
      </FieldRow>
      <LabelsField labels={rule?.labels} known={metric?.labels} />
    </>
  );
}

function FindingFields({ rule, kinds }: { rule: RuleView | undefined; kinds: string[] }): ReactNode {
  const listId = useId();
  return (
    <>
      <TextField
        name="finding"
        label="Kind of finding"
        required
        list={listId}
        defaultValue={rule?.finding ?? ""}
        hint="A kind such as cache.too-small, a family such as cache.*, or * for all."
      />
      <datalist id={listId}>
        {kinds.map((kind) => (
          <option key={kind} value={kind} />
        ))}
      </datalist>
      <LabelsField labels={rule?.labels} />
    </>
  );
}

function ChannelChoice({ chosen }: { chosen: string[] }): ReactNode {
  const names = distinct([...(useApi("GET /alert-channels", {}).data?.items.map(({ name }) => name) ?? []), ...chosen]);
  if (names.length === 0) return null;
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 font-medium">Channels</legend>
      <div className="flex flex-wrap gap-x-5 gap-y-1">
        {names.map((name) => (
          <label key={name} className="wrap-anywhere flex cursor-pointer items-center gap-2">
            <input type="checkbox" name="channels" value={name} defaultChecked={chosen.includes(name)} />
            {name}
          </label>
        ))}
      </div>
      <p className="mt-1 text-muted text-xs">With none chosen, it goes to all.</p>
    </fieldset>
  );
}
