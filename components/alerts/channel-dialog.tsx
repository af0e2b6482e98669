"use client";

import { type ReactNode, useState } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { ChoiceField, FieldRow, ReasonField, SelectField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import type { ApiRequest } from "@/lib/api";
import type { ChannelView } from "@/lib/services/alerts/channels/endpoints";
import { NameField } from "./fields";

type Kind = ChannelView["kind"];

const KINDS: { value: Kind; meaning: string }[] = [
  { value: "webhook", meaning: "JSON to any address, signed as Standard Webhooks" },
  { value: "slack", meaning: "An incoming webhook of a Slack channel" },
  { value: "email", meaning: "Plain text, through your SMTP server" },
  { value: "alertmanager", meaning: "Prometheus's Alertmanager, which routes it on" },
];
const SECURITIES = ["starttls", "tls", "none"] as const;

export function ChannelDialog({ channel }: { channel?: ChannelView }): ReactNode {
  const [kind, setKind] = useState<Kind>(channel?.kind ?? "webhook");
  return (
    <WriteDialog
      route={channel ? "PUT /alert-channels/{name}" : "POST /alert-channels"}
      title={channel ? `Edit ${channel.name}` : "Add a channel"}
      description="Secrets are stored encrypted, and are never shown again."
      submit={channel ? "Save" : "Add"}
      request={(form) => ({ name: form.text("name"), body: bodyOf(kind, form) })}
    >
      <NameField name={channel?.name} />
      {!channel && (
        <ChoiceField
          name="kind"
          label="Kind"
          choices={KINDS}
          defaultValue={kind}
          onChange={(chosen) => setKind(KINDS.find(({ value }) => value === chosen)?.value ?? kind)}
        />
      )}
      <KindFields key={kind} kind={kind} settings={channel?.settings} />
      <ReasonField />
    </WriteDialog>
  );
}

function KindFields({ kind, settings }: { kind: Kind; settings: ChannelView["settings"] | undefined }): ReactNode {
  const shown = (name: string, otherwise = ""): { name: string; defaultValue: string } => ({
    name,
    defaultValue: String(settings?.[name] ?? otherwise),
  });
  const secret = (example: string): { required: boolean; placeholder: string } => ({
    required: !settings,
    placeholder: settings ? "Unchanged" : example,
  });
  const hidden = { type: "password", autoComplete: "new-password" };
  const login = (
    <FieldRow>
      <TextField {...shown("user")} label="User" placeholder="Optional" />
      <TextField name="password" label="Password" {...hidden} placeholder={settings?.user ? "Unchanged" : ""} />
    </FieldRow>
  );
  switch (kind) {
    case "webhook":
      return (
        <>
          <TextField name="url" label="Address" {...secret("https://example.com/hooks/beandeck")} />
          <TextField
            name="key"
            label="Signing key"
            {...hidden}
            {...secret("whsec_…")}
            hint="The receiver needs the same. To make one: echo whsec_$(openssl rand -base64 32)"
          />
        </>
      );
    case "slack":
      return <TextField name="url" label="Address" {...secret("https://hooks.slack.com/services/…")} />;
    case "alertmanager":
      return (
        <>
          <TextField {...shown("url")} label="Address" required placeholder="http://alertmanager:9093" />
          {login}
        </>
      );
    case "email":
      return (
        <>
          <FieldRow>
            <TextField {...shown("host")} label="SMTP server" required />
            <div className="flex min-w-0 flex-1 gap-4">
              <TextField {...shown("port", "587")} label="Port" inputMode="numeric" required />
              <SelectField {...shown("security", "starttls")} label="Encryption" options={SECURITIES} />
            </div>
          </FieldRow>
          {login}
          <FieldRow>
            <TextField {...shown("from")} label="From" required placeholder="beandeck@example.com" />
            <TextField {...shown("to")} label="To" required placeholder="Addresses, with commas between" />
          </FieldRow>
        </>
      );
  }
}

function bodyOf(kind: Kind, form: FormValues): ApiRequest<"POST /alert-channels">["body"] {
  const common = { name: form.text("name"), reason: form.optional("reason") };
  const login = { user: form.optional("user"), password: form.optional("password") };
  switch (kind) {
    case "webhook":
      return { ...common, kind, url: form.optional("url"), key: form.optional("key") };
    case "slack":
      return { ...common, kind, url: form.optional("url") };
    case "alertmanager":
      return { ...common, ...login, kind, url: form.text("url") };
    case "email":
      return {
        ...common,
        ...login,
        kind,
        host: form.text("host"),
        port: form.text("port"),
        security: SECURITIES.find((security) => security === form.text("security")),
        from: form.text("from").trim(),
        to: form
          .text("to")
          .split(/[\s,;]+/)
          .filter(Boolean),
      };
  }
}
