"use client";

import { type ReactNode, useState } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { CheckField, ChoiceField, TextField } from "@/components/ui/fields";
import { DialogForm, type FormValues } from "@/components/ui/form";
import { useFindToken } from "./use-find-token";

export function RevokeOneDialog({ app, tokenId }: { app: string; tokenId: string }): ReactNode {
  return <ActionDialog app={app} title="Revoke a token" verb="Revoke" request={{ kind: "token.revoke", tokenId }} />;
}

function Extras(): ReactNode {
  return (
    <>
      <CheckField name="endSessions" label="End login sessions too" hint="Otherwise a reload signs the user back in." />
      <CheckField
        name="withdrawConsent"
        label="Withdraw consent too"
        hint="The user is asked again before the client gets a token."
      />
    </>
  );
}

function extrasOf(form: FormValues): { endSessions: boolean; withdrawConsent: boolean } {
  return { endSessions: form.text("endSessions") !== "", withdrawConsent: form.text("withdrawConsent") !== "" };
}

interface RevokeDialogProps {
  app: string;
  title: string;
  whom: { family: string } | { subject: string } | { client: string };
}

export function RevokeDialog({ app, title, whom }: RevokeDialogProps): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={title}
      verb="Revoke"
      request={(form) => ({ kind: "token.revoke", ...whom, ...extrasOf(form) })}
    >
      <Extras />
    </ActionDialog>
  );
}

const FIELDS = { User: "subject", Client: "client", Time: "issuedBefore" } as const;

/** Starts from the list's filter, since that is usually who the admin has in mind. */
export function RevokeManyDialog({
  app,
  subject,
  client,
}: {
  app: string;
  subject: string;
  client: string;
}): ReactNode {
  const [whose, setWhose] = useState<keyof typeof FIELDS>(client && !subject ? "Client" : "User");
  return (
    <ActionDialog
      app={app}
      title="Revoke many tokens"
      verb="Revoke"
      request={(form) => ({
        kind: "token.revoke",
        [FIELDS[whose]]: whose === "Time" ? new Date(form.text("issuedBefore")).toISOString() : form.text("name"),
        ...extrasOf(form),
      })}
    >
      <ChoiceField
        name="whose"
        label="Which tokens"
        defaultValue={whose}
        onChange={(choice) => setWhose(choice as keyof typeof FIELDS)}
        choices={[
          { value: "User", meaning: "Everything issued for one user, through any client." },
          { value: "Client", meaning: "Everything issued to one client, for itself or for any user." },
          { value: "Time", meaning: "Everything issued before a time, with what it has been refreshed into." },
        ]}
      />
      {whose === "Time" ? (
        <TextField
          key="time"
          name="issuedBefore"
          label="Issued before"
          type="datetime-local"
          step={1}
          required
          hint="In your time zone."
        />
      ) : (
        <TextField key="name" name="name" label="Username or client id" required defaultValue={subject || client} />
      )}
      <Extras />
    </ActionDialog>
  );
}

export function FindDialog({ app }: { app: string }): ReactNode {
  const show = useShowDialog();
  const find = useFindToken(app);
  const [busy, setBusy] = useState(false);
  return (
    <Dialog title="Find a token" description="It is hashed in this page. The value is not sent, logged or kept.">
      <DialogForm
        submit="Find"
        busy={busy}
        problem={undefined}
        onSubmit={(form) => {
          setBusy(true);
          find(form.text("token")).then(() => show(null));
        }}
      >
        <TextField
          name="token"
          label="Token"
          required
          autoFocus
          placeholder="Paste a JWT, an opaque token or a code"
          hint="A header, a curl command or JSON around it does no harm."
        />
      </DialogForm>
    </Dialog>
  );
}
