"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NothingReported, StarterSetup } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { Button } from "@/components/ui/button";
import { Columns, Page, Panel, Stack } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { listed } from "@/lib/base/values/words";
import type { Rule } from "@/lib/features/tokens/claims/rule";
import type { RulesVersion } from "@/lib/features/tokens/claims/rules";
import { RuleDialog } from "./rule-dialog";
import { RuleTable } from "./rule-table";
import { TokenPreview } from "./token-preview";
import { Versions } from "./versions";

export function ClaimRules(): ReactNode {
  const app = useSegment("app");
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

function sameRules(one: Rule[] = [], other: Rule[] = []): boolean {
  const inOrder = (rules: Rule[]): string =>
    JSON.stringify(
      rules.map((rule) =>
        Object.entries(rule)
          .filter(([, value]) => value !== undefined)
          .sort(),
      ),
    );
  return inOrder(one) === inOrder(other);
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
  const [draft, setDraft] = useState<{ basedOn: number; rules: Rule[] }>();
  const rules = draft?.rules ?? saved;
  const edited = draft !== undefined && !sameRules(draft.rules, saved);
  if (draft && !edited) setDraft(undefined);
  const edit = (next: Rule[]): void => setDraft({ basedOn: draft?.basedOn ?? version, rules: next });
  const clients =
    useApi("GET /apps/{app}/clients", { app, query: { shared: "true" } }, { live: false }).data?.items ?? [];

  useEffect(() => {
    if (!edited) return;
    const ask = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", ask);
    return () => removeEventListener("beforeunload", ask);
  }, [edited]);

  const guard = { needs: "admin", app, small: true } as const;
  const save = { kind: "claim-rules.set", rules, basedOn: oneLedger ? draft?.basedOn : undefined } as const;
  return (
    <>
      {draft && draft.basedOn !== version && (
        <Notice tone="warn">
          Someone has saved version {version} while you were editing version {draft.basedOn}. Discard your draft to see
          it, or{" "}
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
        <RuleTable app={app} rules={rules} onChange={edit} />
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
