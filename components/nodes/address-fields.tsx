import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { CheckField, FieldRow, TextAreaField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import type { ApiRequest } from "@/lib/api";
import type { AddressView } from "@/lib/services/nodes/address-view";

type AddressBody = Omit<NonNullable<ApiRequest<"POST /connection-tests">["body"]>, "id">;

/** What is stored is never sent to the browser, so an empty field keeps it and a checkbox removes it. */
export function addressOf(form: FormValues): AddressBody {
  const replaced = (name: string): string | null | undefined =>
    form.optional(name) ?? (form.optional(`remove-${name}`) ? null : undefined);
  return {
    url: form.text("url"),
    user: form.optional("user") ?? null,
    password: form.optional("password"),
    token: replaced("token"),
    ca: replaced("ca"),
    serverName: form.optional("serverName") ?? null,
    clientCert: replaced("clientCert"),
    clientKey: form.optional("clientKey"),
    originHeader: form.optional("originHeader") ?? null,
  };
}

/** How the console is let in by an agent, and how it knows that agent. */
export function AccessFields({
  stored,
  serverNameHint,
}: {
  stored: AddressView | undefined;
  serverNameHint: string;
}): ReactNode {
  const { user, hasPassword, hasToken, ca, serverName, clientCert, originHeader } = stored ?? {};
  return (
    <>
      <FieldRow>
        <TextField name="user" label="User" defaultValue={user ?? ""} />
        <SecretField name="password" label="Password" stored={hasPassword} />
      </FieldRow>
      <details className="group" open={Boolean(hasToken || ca || serverName || clientCert || originHeader)}>
        <summary className="flex w-fit cursor-pointer list-none items-center gap-1 font-medium">
          <ChevronRight aria-hidden className="size-4 text-muted group-open:rotate-90" />
          TLS and other credentials
        </summary>
        <div className="mt-3 ml-2 flex flex-col gap-4 border-l pl-4">
          <SecretField name="token" label="Bearer token" stored={hasToken} hint="In place of a user and password." />
          {hasToken && <CheckField name="remove-token" label="Remove the stored token" />}
          <PemField
            name="ca"
            label="Private CA"
            kind="CERTIFICATE"
            stored={ca}
            hint={ca ?? "Trusted in place of the system's CAs."}
          />
          {ca && <CheckField name="remove-ca" label="Remove the stored CA" />}
          <TextField name="serverName" label="Server name" defaultValue={serverName ?? ""} hint={serverNameHint} />
          <FieldRow>
            <PemField
              name="clientCert"
              label="Client certificate"
              kind="CERTIFICATE"
              stored={clientCert}
              hint={clientCert ?? "For an agent that asks for one."}
            />
            <PemField
              name="clientKey"
              label="Client key"
              kind="PRIVATE KEY"
              stored={clientCert}
              hint="Stored encrypted, and never shown again."
            />
          </FieldRow>
          {clientCert && <CheckField name="remove-clientCert" label="Remove the stored certificate and key" />}
          <TextField
            name="originHeader"
            label="Origin header"
            defaultValue={originHeader ?? ""}
            hint="For an agent whose policy allows only some origins, such as http://localhost."
          />
        </div>
      </details>
    </>
  );
}

interface StoredFieldProps {
  name: string;
  label: string;
  hint?: string;
  stored: unknown;
}

function SecretField({ stored, ...field }: StoredFieldProps): ReactNode {
  return <TextField {...field} type="password" autoComplete="new-password" placeholder={stored ? "Unchanged" : ""} />;
}

function PemField({ stored, kind, ...field }: StoredFieldProps & { kind: string }): ReactNode {
  return <TextAreaField {...field} rows={2} placeholder={stored ? "Unchanged" : `-----BEGIN ${kind}-----`} />;
}
