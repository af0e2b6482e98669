import { Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton, type GuardedButtonProps } from "@/components/api/permission";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { formatMoment } from "@/components/ui/format";
import { compareRules } from "@/lib/features/tokens/claims/differences";
import type { RulesVersion } from "@/lib/features/tokens/claims/rules";
import { RuleChanges } from "./rule-changes";
import { RuleTable } from "./rule-table";

interface VersionDialogProps {
  app: string;
  shown: RulesVersion;
  /** Newest first. */
  versions: RulesVersion[];
}

export function VersionDialog({ app, shown, versions }: VersionDialogProps): ReactNode {
  const { version, savedAt, rules } = shown;
  const inForce = version === versions[0]?.version;
  const previous = versions.find((other) => other.version === version - 1)?.rules;
  return (
    <Dialog
      title={`Version ${version}`}
      description={`Saved ${formatMoment(savedAt)}.${inForce ? " It is in force." : ""}`}
    >
      <DialogBody>
        <div className="rounded-md border">
          <RuleTable label={`Rules of version ${version}`} rules={rules} />
        </div>
        {previous && (
          <RuleChanges title={`Changes from version ${version - 1}`} changes={compareRules(previous, rules)} />
        )}
      </DialogBody>
      <DialogFooter>
        <DismissButton>Done</DismissButton>
        {!inForce && <RollBackButton app={app} version={version} />}
      </DialogFooter>
    </Dialog>
  );
}

export function RollBackButton({
  app,
  version,
  ...look
}: { app: string; version: number } & Pick<GuardedButtonProps, "small" | "look">): ReactNode {
  const title = `Roll back to version ${version}`;
  return (
    <GuardedButton
      {...look}
      needs="admin"
      app={app}
      icon={Undo2}
      aria-label={title}
      opens={<ActionDialog app={app} title={title} verb="Roll back" request={{ kind: "claim-rules.set", version }} />}
    >
      Roll back
    </GuardedButton>
  );
}
