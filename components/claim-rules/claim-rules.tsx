"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NothingReported, StarterSetup } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { Button } from "@/components/ui/button";
import { Footnote } from "@/components/ui/facts";
import { Columns, Page, Panel, Stack } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { listed } from "@/lib/base/values/words";
import { compareRules } from "@/lib/features/tokens/claims/differences";
import type { Rule } from "@/lib/features/tokens/claims/rule";
import type { RulesVersion } from "@/lib/features/tokens/claims/rules";
import { RuleChanges } from "./rule-changes";
import { RuleDialog } from "./rule-dialog";
import { RuleTable } from "./rule-table";
import { TokenPreview } from "./token-preview";
import { useDraft } from "./use-draft";
import { Versions } from "./versions";

export function ClaimRules(): ReactNode {
  const app = useSegment("app");
  const [draft] = useDraft(app);
  const bypasses = useApi("GET /apps/{app}/findings", { app }).data?.items.filter(
    ({ kind }) => kind === "tokens.rules-bypassed",
  );
  return (
    <Page
      title="Claim rules"
      description="They add claims to new tokens, in order, after the application's own customizers. A later rule wins."
    >
      {bypasses?.map(({ title, evidence }) => (
        <Notice key={title} tone="warn">
          <span className="font-medium">{title}.</span> {evidence}
        </Notice>
      ))}
      <Loaded query={useApi("GET /apps/{app}/claim-rules", { app, query: { shared: "true" } })}>
        {({ items: [book, ...others], sources }) => {
          const apart = others.filter((other) => !sameRules(other.versions[0]?.rules, book?.versions[0]?.rules));
          return (
            <>
              <SourceNotices sources={sources} />
              {apart.length > 0 && (
                <Notice tone="warn">
                  These are the rules of {book?.node}. Those of {listed(apart.map(({ node }) => node))} differ; saving
                  brings them in line.
                </Notice>
              )}
              {book ? (
                <Editor app={app} versions={book.versions} oneLedger={others.length === 0} />
              ) : draft ? (
                <WaitingDraft rules={draft.rules} />
              ) : (
                <Panel>
                  <NothingReported what="claim rules" sources={sources} setup={<StarterSetup />} />
                </Panel>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function WaitingDraft({ rules }: { rules: Rule[] }): ReactNode {
  return (
    <Panel
      title={
        <span className="flex items-center gap-2">
          Rules <Badge tone="warn">unsaved draft</Badge>
        </span>
      }
    >
      <RuleTable label="Rules" rules={rules} />
      <Footnote>Your draft is kept in this browser. You can edit and save it when the server answers again.</Footnote>
    </Panel>
  );
}

function sameRules(one: Rule[] = [], other: Rule[] = []): boolean {
  return compareRules(one, other).length === 0;
}

/** Ledgers number their versions apart, so only where there is one can a save name the version that it builds on. */
function Editor({
  app,
  versions,
  oneLedger,
}: {
  app: string;
  versions: RulesVersion[];
  oneLedger: boolean;
}): ReactNode {
  const { version = 0, rules: saved = [] } = versions[0] ?? {};
  const [stored, setDraft] = useDraft(app);
  const changes = stored ? compareRules(saved, stored.rules) : [];
  const edited = changes.length > 0;
  const draft = edited ? stored : undefined;
  const rules = draft?.rules ?? saved;
  const edit = (next: Rule[]): void => setDraft({ basedOn: draft?.basedOn ?? version, rules: next });
  const clients =
    useApi("GET /apps/{app}/clients", { app, query: { shared: "true" } }, { live: false }).data?.items ?? [];

  // A draft that has been saved, or edited back, would otherwise return after the next save.
  useEffect(() => {
    if (stored && !edited) setDraft(undefined);
  }, [stored, edited, setDraft]);

  const guard = { needs: "admin", app, small: true } as const;
  const save = { kind: "claim-rules.set", rules, basedOn: oneLedger ? draft?.basedOn : undefined } as const;
  return (
    <>
      {draft && draft.basedOn !== version && (
        <Notice tone="warn">
          Your draft started from version {draft.basedOn}, and version {version} has been saved since. Discard your
          draft to see it, or{" "}
          <button type="button" className="link" onClick={() => setDraft({ ...draft, basedOn: version })}>
            keep yours in its place
          </button>
          .
        </Notice>
      )}
      <Panel
        title={
          <span className="flex items-center gap-2">
            Rules {edited ? <Badge tone="warn">unsaved draft</Badge> : version > 0 && <Badge>version {version}</Badge>}
          </span>
        }
        controls={
          <>
            {edited && (
              <Button small look="quiet" onClick={() => setDraft(undefined)}>
                Discard
              </Button>
            )}
            <GuardedButton {...guard} icon={Plus} opens={<RuleDialog onSave={(rule) => edit([...rules, rule])} />}>
              Add a rule
            </GuardedButton>
            <GuardedButton
              {...guard}
              look="primary"
              disabledBecause={edited ? undefined : "Nothing has been edited."}
              opens={<ActionDialog app={app} title="Save the claim rules" verb="Save" request={save} />}
            >
              Save
            </GuardedButton>
          </>
        }
      >
        <RuleTable label="Rules" rules={rules} onChange={edit} />
        {edited && (
          <div className="border-t px-4 py-3">
            <RuleChanges title="Unsaved changes" changes={changes} />
          </div>
        )}
      </Panel>
      <Columns of={2}>
        <Stack>
          <TokenPreview app={app} rules={rules} clients={clients} />
        </Stack>
        <Stack>
          <Versions app={app} versions={versions} />
        </Stack>
      </Columns>
    </>
  );
}
