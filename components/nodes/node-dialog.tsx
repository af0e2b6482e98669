"use client";

import { PlugZap } from "lucide-react";
import type { ReactNode } from "react";
import { useWrite } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { Dialog, DismissButton, useShowDialog } from "@/components/ui/dialog";
import { FieldRow, ReasonField, TextField } from "@/components/ui/fields";
import { DialogForm, FormValues } from "@/components/ui/form";
import type { NodeView } from "@/lib/services/nodes/node-endpoints";
import { AccessFields, addressOf } from "./address-fields";
import { ConnectionReport } from "./connection-report";

/** Editing any other field outdates the result of a connection test. */
const UNTESTED_FIELDS = ["app", "node", "reason"];

/** Adds a node, or given one, edits it. */
export function NodeDialog({ node }: { node?: NodeView }): ReactNode {
  const show = useShowDialog();
  const test = useWrite("POST /connection-tests");
  const add = useWrite("POST /nodes");
  const edit = useWrite("PATCH /nodes/{id}");
  const save = node ? edit : add;

  function runTest(form: FormValues): void {
    save.reset();
    test.mutate({ body: { ...addressOf(form), id: node?.id } });
  }

  function submit(form: FormValues): void {
    const body = {
      ...addressOf(form),
      app: form.text("app"),
      node: form.optional("node"),
      reason: form.optional("reason"),
    };
    const then = { onSuccess: () => show(null) };
    test.reset();
    if (node) edit.mutate({ id: node.id, body }, then);
    else add.mutate({ body }, then);
  }

  return (
    <Dialog
      title={node ? `Edit ${node.node}` : "Add by Jolokia address"}
      description={
        node && node.origin !== "admin"
          ? "Once edited, it is no longer changed by its own registrations, and never retires."
          : "For a JVM that has a Jolokia agent, through which the console polls it."
      }
      busy={save.isPending}
    >
      <DialogForm
        submit={node ? "Save" : "Add"}
        busy={save.isPending}
        problem={(save.error ?? test.error)?.problem}
        onSubmit={submit}
        onEdit={(field) => UNTESTED_FIELDS.includes(field) || test.reset()}
        others={
          <>
            <span className="mr-auto">
              <Button
                icon={PlugZap}
                busy={test.isPending}
                onClick={({ currentTarget: { form } }) => form && runTest(new FormValues(form))}
              >
                Test connection
              </Button>
            </span>
            <DismissButton />
          </>
        }
      >
        <TextField
          name="url"
          label="Jolokia address"
          required
          defaultValue={node?.url}
          placeholder="http://host:8778/jolokia"
        />
        <AccessFields
          stored={node}
          serverNameHint="The name in the agent's certificate, where the address has another."
        />
        <FieldRow>
          <TextField
            name="app"
            label="App"
            required
            defaultValue={node?.app}
            hint="Nodes of one app are shown together."
          />
          <TextField name="node" label="Node name" defaultValue={node?.node} hint="By default, the host and port." />
        </FieldRow>
        <ReasonField />
        {test.data && <ConnectionReport test={test.data} />}
      </DialogForm>
    </Dialog>
  );
}
