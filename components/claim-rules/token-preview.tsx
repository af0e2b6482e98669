"use client";

import { type ReactNode, useEffect, useState } from "react";
import { useDenial } from "@/components/api/permission";
import { useWrite } from "@/components/api/queries";
import { ClaimList } from "@/components/tokens/claim-list";
import { formatName } from "@/components/tokens/token-table";
import { Button } from "@/components/ui/button";
import { Footnote } from "@/components/ui/facts";
import { FieldRow, SelectField, TextField } from "@/components/ui/fields";
import { FormValues } from "@/components/ui/form";
import { Panel } from "@/components/ui/layout";
import { problemText } from "@/components/ui/problem-text";
import { Notice } from "@/components/ui/status";
import { distinct } from "@/lib/base/values/collections";
import type { Client } from "@/lib/features/tokens/accounts";
import type { Rule } from "@/lib/features/tokens/claims/rule";
import { shortGrant } from "@/lib/features/tokens/ledger/token";

interface Sample {
  client: string;
  grant: string;
  tokenType: "access" | "id";
  user: string | undefined;
  parameters: Record<string, string[]>;
}

function sampleOf(form: FormValues): Sample {
  const grant = form.text("grant");
  const typed = new URLSearchParams(form.text("parameters"));
  return {
    client: form.text("client"),
    grant,
    tokenType: form.text("tokenType") === "id" ? "id" : "access",
    user: grant === "client_credentials" ? undefined : form.optional("user"),
    parameters: Object.fromEntries([...typed.keys()].map((name) => [name, typed.getAll(name)])),
  };
}

/** Once a sample request has been given, it follows every edit of the draft. */
export function TokenPreview({ app, rules, clients }: { app: string; rules: Rule[]; clients: Client[] }): ReactNode {
  const [sample, setSample] = useState<Sample>();
  const { mutate, data, error, isPending, variables } = useWrite("POST /apps/{app}/claim-rules/preview");
  const draft = JSON.stringify(rules);
  useEffect(() => {
    if (sample) mutate({ app, body: { ...sample, rules: JSON.parse(draft) } });
  }, [app, sample, draft, mutate]);

  const skipped = data?.skippedBecause.flatMap((reason, index) =>
    reason ? [`Rule ${index + 1}, ${variables.body?.rules[index]?.claim}: ${reason}`] : [],
  );
  return (
    <Panel title="Preview a token">
      <form
        className="flex flex-col gap-4 p-4"
        onSubmit={(event) => {
          event.preventDefault();
          setSample(sampleOf(new FormValues(event.currentTarget)));
        }}
      >
        <FieldRow>
          <SelectField name="client" label="Client" options={clients.map(({ client }) => client).sort()} />
          <SelectField name="grant" label="Grant" options={distinct(clients.flatMap(({ grants }) => grants))} />
        </FieldRow>
        <FieldRow>
          <SelectField name="tokenType" label="Type" options={["access", "id"]} />
          <TextField name="user" label="User" placeholder="None" />
        </FieldRow>
        <FieldRow>
          <TextField name="parameters" label="Parameters" placeholder="region=eu&region=us" />
        </FieldRow>
        {data?.warnings.map((warning) => (
          <Notice key={warning} tone="warn">
            {warning}
          </Notice>
        ))}
        {error && <Notice tone="bad">{problemText(error.problem)}</Notice>}
        <div>
          <Button type="submit" busy={isPending} disabledBecause={useDenial("admin", app)}>
            Preview
          </Button>
        </div>
      </form>
      {data && (
        <section aria-label="Resulting claims" className="border-t">
          <ClaimList claims={data.claims} />
          <Footnote>
            The format is {formatName(data.format)}. When it issues one, the server adds{" "}
            {variables.body?.tokenType === "id"
              ? "iss and jti, and any sid, auth_time and nonce of the sign-in"
              : "iss, jti and nbf"}
            .
            {data.startedBy &&
              data.startedBy !== variables.body?.grant &&
              ` The refresh is taken to follow the grant ${shortGrant(data.startedBy)}.`}
            {skipped?.map((line) => (
              <span key={line} className="mt-1 block">
                {line}
              </span>
            ))}
          </Footnote>
        </section>
      )}
    </Panel>
  );
}
