"use client";

import { Plus } from "lucide-react";
import { type ReactNode, use } from "react";
import { EditButton, RemoveButton } from "@/components/actions/row-buttons";
import { Loaded } from "@/components/api/loaded";
import { CurrentUser, GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { ReasonField, TextField } from "@/components/ui/fields";
import { DialogForm, type FormValues } from "@/components/ui/form";
import { Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Cell, type Column, RowActions, Table } from "@/components/ui/table";
import { ROLES } from "@/lib/engine/contracts/permission";
import type { UserView } from "@/lib/services/accounts/user-endpoints";
import { GrantFields, Grants, grantIn } from "./grants";
import { SecretDialog } from "./secret-dialog";

const COLUMNS: Column<UserView>[] = [
  { id: "email", header: "E-mail", cell: ({ email }) => <span className="wrap-anywhere font-medium">{email}</span> },
  {
    id: "role",
    header: "Role",
    cell: ({ grants, sso }) => (
      <Cell>
        <Grants grants={grants} />
        {sso && <span className="text-muted text-xs">by single sign-on</span>}
      </Cell>
    ),
  },
  { id: "added", header: "Added", kind: "number", from: "sm", cell: ({ createdAt }) => <Age at={createdAt} /> },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: (user) => (
      <RowActions>
        <EditButton
          name={user.email}
          disabledBecause={user.sso ? "Their roles are those of their groups." : undefined}
          opens={<UserDialog user={user} />}
        />
        <RemoveButton
          route="DELETE /users/{id}"
          id={user.id}
          name={user.email}
          consequence="They are signed out, and their API tokens stop working."
        />
      </RowActions>
    ),
  },
];

export function Users(): ReactNode {
  return (
    <Panel
      title="Users"
      controls={
        <GuardedButton needs="admin" small icon={Plus} opens={<UserDialog />}>
          Add a user
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /users", {})}>
        {({ items }) => <Table label="Users" rows={items} columns={COLUMNS} keyOf={({ id }) => id} />}
      </Loaded>
    </Panel>
  );
}

function UserDialog({ user }: { user?: UserView }): ReactNode {
  const show = useShowDialog();
  const add = useWrite("POST /users");
  const edit = useWrite("PATCH /users/{id}");
  const save = user ? edit : add;
  const own = use(CurrentUser).email === user?.email;

  function onSuccess({ email, password }: { email: string; password?: string | undefined }): void {
    show(password ? <SecretDialog title={`The password of ${email}`} label="the password" secret={password} /> : null);
  }

  function submit(form: FormValues): void {
    const common = { ...grantIn(form), reason: form.optional("reason") };
    if (user)
      edit.mutate({ id: user.id, body: { ...common, resetPassword: form.text("reset") === "on" } }, { onSuccess });
    else add.mutate({ body: { ...common, email: form.text("email") } }, { onSuccess });
  }

  return (
    <Dialog title={user ? `Edit ${user.email}` : "Add a user"} busy={save.isPending}>
      <DialogForm submit={user ? "Save" : "Add"} busy={save.isPending} problem={save.error?.problem} onSubmit={submit}>
        {!user && (
          <TextField
            name="email"
            label="E-mail"
            type="email"
            required
            hint="A password is generated for you to pass on."
          />
        )}
        <GrantFields roles={ROLES} grant={user?.grants[0]} />
        {user && (
          <label className="flex items-center gap-2">
            <input type="checkbox" name="reset" />
            {own
              ? "Give yourself a new password, and end your other sessions"
              : "Give them a new password, and sign them out"}
          </label>
        )}
        <ReasonField />
      </DialogForm>
    </Dialog>
  );
}
