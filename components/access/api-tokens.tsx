"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { RemoveButton } from "@/components/actions/row-buttons";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { CheckField, FieldRow, TextField } from "@/components/ui/fields";
import { DialogForm } from "@/components/ui/form";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { type Column, Table } from "@/components/ui/table";
import { TOKEN_ROLES } from "@/lib/engine/contracts/permission";
import type { ApiTokenView } from "@/lib/services/accounts/api-token-endpoints";
import { GrantFields, Grants, grantIn } from "./grants";
import { SecretDialog } from "./secret-dialog";

const COLUMNS: Column<ApiTokenView>[] = [
  { id: "name", header: "Name", cell: ({ name }) => <span className="wrap-anywhere font-medium">{name}</span> },
  {
    id: "role",
    header: "Role",
    cell: (token) => (
      <>
        <Grants grants={[token]} />
        {token.mayActThroughMcp && <span className="block text-muted text-xs">An assistant may act</span>}
      </>
    ),
  },
  { id: "owner", header: "Owner", from: "sm", cell: ({ owner }) => <span className="text-muted">{owner}</span> },
  {
    id: "expires",
    header: "Expires",
    kind: "number",
    cell: ({ expiresAt }) => (expiresAt ? <Age at={expiresAt} /> : "never"),
  },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: ({ id, name }) => (
      <RemoveButton
        route="DELETE /api-tokens/{id}"
        id={id}
        name={name}
        consequence="Whatever uses this token is refused from now on."
      />
    ),
  },
];

export function ApiTokens(): ReactNode {
  return (
    <Panel
      title="API tokens"
      controls={
        <GuardedButton needs="admin" small icon={Plus} opens={<NewTokenDialog />}>
          Create a token
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /api-tokens", {})}>
        {({ items }) => (
          <Table
            label="API tokens"
            rows={items}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            empty={
              <EmptyState title="No API token yet">
                Create one for each script or assistant that calls the console.
              </EmptyState>
            }
          />
        )}
      </Loaded>
    </Panel>
  );
}

function NewTokenDialog(): ReactNode {
  const show = useShowDialog();
  const create = useWrite("POST /api-tokens");
  return (
    <Dialog
      title="Create an API token"
      description="Scripts and assistants send it as Authorization: Bearer."
      busy={create.isPending}
    >
      <DialogForm
        submit="Create"
        busy={create.isPending}
        problem={create.error?.problem}
        onSubmit={(form) =>
          create.mutate(
            {
              body: {
                name: form.text("name"),
                ...grantIn(form),
                days: form.optional("days"),
                mayActThroughMcp: form.text("mayActThroughMcp") !== "",
              },
            },
            {
              onSuccess: ({ name, token }) =>
                show(<SecretDialog title={`The API token ${name}`} label="the token" secret={token} />),
            },
          )
        }
      >
        <FieldRow>
          <TextField name="name" label="Name" required />
          <TextField name="days" label="Days until it expires" inputMode="numeric" placeholder="Never" />
        </FieldRow>
        <GrantFields roles={TOKEN_ROLES} />
        <CheckField
          name="mayActThroughMcp"
          label="An assistant may act with it"
          hint="Without this, an assistant that connects through MCP can only read and preview."
        />
      </DialogForm>
    </Dialog>
  );
}
