import { Pencil } from "lucide-react";
import type { ReactNode } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { GuardedButton } from "@/components/api/permission";
import { Fact, Facts } from "@/components/ui/facts";
import { CheckField, ReasonField } from "@/components/ui/fields";
import { Panel } from "@/components/ui/layout";
import type { Policy } from "@/lib/services/desired-settings/store";

interface PolicyProps {
  app: string;
  policy: Policy;
}

const TYPE_CHANGE_RISK = "It empties the unit's caches, which can lose an update to an entity with no @Version.";

export function PolicyPanel({ app, policy }: PolicyProps): ReactNode {
  return (
    <Panel
      title="Policy"
      controls={
        <GuardedButton needs="admin" app={app} small icon={Pencil} opens={<PolicyDialog app={app} policy={policy} />}>
          Change
        </GuardedButton>
      }
    >
      <Facts>
        <Fact name="A change made outside the console">{policy.restoreDrift ? "Is undone" : "Is only reported"}</Fact>
        <Fact name="A type change in a unit that lacks a @Version" note={TYPE_CHANGE_RISK}>
          {policy.unattendedTypeChanges ? "Is applied unattended" : "Needs an admin"}
        </Fact>
      </Facts>
    </Panel>
  );
}

function PolicyDialog({ app, policy }: PolicyProps): ReactNode {
  return (
    <WriteDialog
      route="PATCH /apps/{app}/policy"
      title={`The policy of ${app}`}
      submit="Save"
      request={(form) => ({
        app,
        body: {
          restoreDrift: form.text("restoreDrift") !== "",
          unattendedTypeChanges: form.text("unattendedTypeChanges") !== "",
          reason: form.optional("reason"),
        },
      })}
    >
      <CheckField
        name="restoreDrift"
        label="Undo drift"
        hint="A desired value that is changed outside the console is set again at the next poll."
        defaultChecked={policy.restoreDrift}
      />
      <CheckField
        name="unattendedTypeChanges"
        label="Apply a type change unattended, even where an entity has no @Version"
        hint={TYPE_CHANGE_RISK}
        defaultChecked={policy.unattendedTypeChanges}
      />
      <ReasonField />
    </WriteDialog>
  );
}
