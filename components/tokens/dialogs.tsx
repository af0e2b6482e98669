import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { ChoiceField, TextField } from "@/components/ui/form";

export function RevokeOneDialog({ app, tokenId }: { app: string; tokenId: string }): ReactNode {
  return <ActionDialog app={app} title="Revoke a token" verb="Revoke" request={{ kind: "token.revoke", tokenId }} />;
}

/** Starts from the list's filter, since that is usually who the admin has in mind. */
export function RevokeAllDialog({ app, subject, client }: { app: string; subject: string; client: string }): ReactNode {
  return (
    <ActionDialog
      app={app}
      title="Revoke all tokens of a user or a client"
      verb="Revoke"
      request={(form) => ({
        kind: "token.revoke",
        [form.text("holder") === "User" ? "subject" : "client"]: form.text("name"),
      })}
    >
      <ChoiceField
        name="holder"
        label="Whose tokens"
        defaultValue={client && !subject ? "Client" : "User"}
        choices={[
          { value: "User", meaning: "Everything issued for one user, through any client." },
          { value: "Client", meaning: "Everything issued to one client, for itself or for any user." },
        ]}
      />
      <TextField name="name" label="Username or client id" required defaultValue={subject || client} />
    </ActionDialog>
  );
}
