"use client";

import type { ReactNode } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { FieldRow, ReasonField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import type { ApiRequest } from "@/lib/api";
import type { DiscoveryView } from "@/lib/services/nodes/discovery/endpoints";
import { AccessFields, addressOf } from "./address-fields";

const DESCRIPTION = "Each address under a DNS name becomes a node, and is sent these credentials.";

function bodyOf(form: FormValues): ApiRequest<"POST /discoveries">["body"] {
  return {
    ...addressOf(form),
    app: form.text("app"),
    name: form.optional("name"),
    dnsServer: form.optional("dnsServer") ?? null,
    reason: form.optional("reason"),
  };
}

/** Adds a discovery, or given one, edits it. */
export function DiscoveryDialog({ discovery }: { discovery?: DiscoveryView }): ReactNode {
  const fields = (
    <>
      <TextField
        name="url"
        label="Service address"
        required
        defaultValue={discovery?.url}
        placeholder="http://shop.default.svc.cluster.local:8778/jolokia"
        hint="With the full DNS name. One that starts with _jolokia._tcp. and has no port is read from SRV records."
      />
      <AccessFields
        stored={discovery}
        serverNameHint="The name in the agents' certificates. By default, the service's."
      />
      <FieldRow>
        <TextField name="app" label="App" required defaultValue={discovery?.app} hint="Its nodes join this app." />
        <TextField name="name" label="Name" defaultValue={discovery?.name} hint="By default, the app's." />
        <TextField
          name="dnsServer"
          label="DNS server"
          defaultValue={discovery?.dnsServer ?? ""}
          hint="By default, the system's."
        />
      </FieldRow>
      <ReasonField />
    </>
  );
  return discovery ? (
    <WriteDialog
      route="PATCH /discoveries/{id}"
      title={`Edit the discovery ${discovery.name}`}
      description={DESCRIPTION}
      submit="Save"
      request={(form) => ({ id: discovery.id, body: bodyOf(form) })}
    >
      {fields}
    </WriteDialog>
  ) : (
    <WriteDialog
      route="POST /discoveries"
      title="Add a discovery"
      description={DESCRIPTION}
      submit="Add"
      request={(form) => ({ body: bodyOf(form) })}
    >
      {fields}
    </WriteDialog>
  );
}
