"use client";

import { type ReactNode, useState } from "react";
import { useWrite } from "@/components/api/queries";
import { useSegment } from "@/components/shell/route-params";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { ChoiceField, FieldRow, SelectField, TextField } from "@/components/ui/fields";
import { DialogForm, type FormValues } from "@/components/ui/form";
import { grantName } from "@/lib/features/tokens/claims/describe";
import type { Rule } from "@/lib/features/tokens/claims/rule";
import { GRANTS, shortGrant } from "@/lib/features/tokens/ledger/token";

const SOURCES = [
  { value: "constant", meaning: "The same for every token." },
  { value: "user", meaning: "An attribute of the signed-in user. Left out where there is none." },
  { value: "parameter", meaning: "A parameter of the request, if it is allowed. Several values make a list." },
];

/** Puts a rule in the draft, once the authorization server has found nothing wrong with it. */
export function RuleDialog({ rule, onSave }: { rule?: Rule; onSave(rule: Rule): void }): ReactNode {
  const app = useSegment("app");
  const show = useShowDialog();
  const check = useWrite("POST /apps/{app}/actions");
  const [from, setFrom] = useState<string>(rule?.from ?? "user");

  function keep(form: FormValues): void {
    const edited = ruleOf(form);
    check.mutate(
      { app, body: { kind: "claim-rules.set", rules: [edited], dryRun: true } },
      {
        onSuccess: () => {
          onSave(edited);
          show(null);
        },
      },
    );
  }

  const problem = check.error?.problem;
  return (
    <Dialog
      title={rule ? `Edit the rule for ${rule.claim}` : "Add a rule"}
      description="It goes into the draft. Nothing changes until you save."
    >
      <DialogForm
        submit={rule ? "Keep" : "Add"}
        busy={check.isPending}
        problem={problem && { ...problem, detail: problem.detail.replace("Rule 1: ", "") }}
        onSubmit={keep}
      >
        <TextField name="claim" label="Claim" required defaultValue={rule?.claim} />
        <ChoiceField name="from" label="Value from" defaultValue={from} choices={SOURCES} onChange={setFrom} />
        <SourceFields key={from} from={from} rule={rule} />
        <FieldRow>
          <SelectField
            name="tokenType"
            label="Token type"
            none="Both"
            options={["access", "id"]}
            defaultValue={rule?.tokenTypes?.length === 1 ? rule.tokenTypes[0] : ""}
          />
          <TextField
            name="grants"
            label="Grants"
            placeholder="Any"
            defaultValue={rule?.grants?.map(grantName).join(", ")}
            hint="Such as client_credentials."
          />
          <TextField
            name="clients"
            label="Clients"
            placeholder="Any"
            defaultValue={rule?.clients?.join(", ")}
            hint="Separated by commas."
          />
        </FieldRow>
      </DialogForm>
    </Dialog>
  );
}

function SourceFields({ from, rule }: { from: string; rule: Rule | undefined }): ReactNode {
  if (from === "constant") {
    const value = rule?.from === "constant" ? JSON.stringify(rule.value) : "";
    return (
      <TextField
        name="value"
        label="Value"
        required
        defaultValue={value}
        hint={'A text, or JSON such as 42, true, "42" or ["a", "b"].'}
      />
    );
  }
  if (from === "user") {
    return (
      <TextField
        name="attribute"
        label="Attribute"
        required
        defaultValue={rule?.from === "user" ? rule.attribute : ""}
        hint="username, roles, authorities, or a property of the principal such as email."
      />
    );
  }
  const given = rule?.from === "parameter" ? rule : undefined;
  return (
    <FieldRow>
      <TextField name="parameter" label="Parameter" required defaultValue={given?.parameter} />
      <TextField
        name="allowed"
        label="Allowed values"
        defaultValue={given?.allowed?.join(", ")}
        hint="Separated by commas."
      />
      <TextField name="pattern" label="Or a pattern" defaultValue={given?.pattern} hint="For the whole value." />
    </FieldRow>
  );
}

function ruleOf(form: FormValues): Rule {
  const grants = listIn(form.text("grants"))?.map(
    (typed) => GRANTS.find((grant) => shortGrant(grant) === typed) ?? typed,
  );
  const match = {
    claim: form.text("claim").trim(),
    grants,
    clients: listIn(form.text("clients")),
    tokenTypes: listIn(form.text("tokenType")),
  };
  switch (form.text("from")) {
    case "constant":
      return { ...match, from: "constant", value: constantIn(form.text("value")) };
    case "user":
      return { ...match, from: "user", attribute: form.text("attribute").trim() };
    default: {
      const admitted = { allowed: listIn(form.text("allowed")), pattern: form.optional("pattern") };
      return { ...match, from: "parameter", parameter: form.text("parameter").trim(), ...admitted };
    }
  }
}

function listIn(typed: string): string[] | undefined {
  const items = typed.split(",").flatMap((item) => item.trim() || []);
  return items.length > 0 ? items : undefined;
}

/** What is not JSON is a text, and so is a number that JSON would round or respell. */
function constantIn(typed: string): Extract<Rule, { from: "constant" }>["value"] {
  try {
    const value = JSON.parse(typed);
    return typeof value === "number" && String(value) !== typed.trim() ? typed : value;
  } catch {
    return typed;
  }
}
