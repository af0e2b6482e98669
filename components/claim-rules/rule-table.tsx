import { ArrowDown, ArrowUp, Pencil, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { EmptyState } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { RowActions, Table } from "@/components/ui/table";
import type { Rule } from "@/lib/features/tokens/claims/rule";
import { shortGrant } from "@/lib/features/tokens/ledger/token";
import { RuleDialog } from "./rule-dialog";

function Value(rule: Rule): ReactNode {
  if (rule.from === "constant") return <Code>{JSON.stringify(rule.value)}</Code>;
  if (rule.from === "user") {
    return (
      <>
        <span className="text-muted">the user's</span> <Code>{rule.attribute}</Code>
      </>
    );
  }
  return (
    <>
      <span className="text-muted">the parameter</span> <Code>{rule.parameter}</Code>
      <span className="text-muted">, if {rule.pattern ? "it matches" : "it is one of"}</span>{" "}
      <Code>{rule.pattern ?? rule.allowed?.join(", ")}</Code>
    </>
  );
}

function conditionsOf({ tokenTypes = [], grants = [], clients = [] }: Rule): string {
  const parts = [
    tokenTypes.length === 1 ? `${tokenTypes[0] === "id" ? "ID" : "Access"} tokens` : "Tokens",
    grants.length > 0 && `by ${grants.map(shortGrant).join(" or ")}`,
    clients.length > 0 && `for ${clients.join(" or ")}`,
  ].filter(Boolean);
  return parts.join(" ").replace(/^Tokens$/, "Every token");
}

export function RuleTable({
  app,
  rules,
  onChange,
}: {
  app: string;
  rules: Rule[];
  onChange(rules: Rule[]): void;
}): ReactNode {
  function controls({ rule, index }: { rule: Rule; index: number }): ReactNode {
    const button = { needs: "admin", app, small: true, look: "quiet" } as const;
    const others = rules.toSpliced(index, 1);
    const moveTo = (to: number): void => onChange(others.toSpliced(to, 0, rule));
    return (
      <RowActions>
        <GuardedButton
          {...button}
          icon={ArrowUp}
          aria-label={`Move ${rule.claim} up`}
          disabledBecause={index === 0 ? "It is the first." : undefined}
          onClick={() => moveTo(index - 1)}
        />
        <span className="hidden sm:contents">
          <GuardedButton
            {...button}
            icon={ArrowDown}
            aria-label={`Move ${rule.claim} down`}
            disabledBecause={index === others.length ? "It is the last." : undefined}
            onClick={() => moveTo(index + 1)}
          />
        </span>
        <GuardedButton
          {...button}
          icon={Pencil}
          aria-label={`Edit ${rule.claim}`}
          opens={<RuleDialog rule={rule} onSave={(edited) => onChange(rules.with(index, edited))} />}
        />
        <GuardedButton {...button} icon={Trash2} aria-label={`Remove ${rule.claim}`} onClick={() => onChange(others)} />
      </RowActions>
    );
  }

  return (
    <Table
      label="Rules"
      rows={rules.map((rule, index) => ({ rule, index }))}
      keyOf={({ index }) => String(index)}
      columns={[
        {
          id: "order",
          header: "#",
          from: "sm",
          cell: ({ index }) => <span className="text-muted tabular-nums">{index + 1}</span>,
        },
        {
          id: "claim",
          header: "Claim",
          cell: ({ rule }) => <span className="name-cell font-medium max-sm:max-w-20">{rule.claim}</span>,
        },
        { id: "value", header: "Value", cell: ({ rule }) => <Value {...rule} /> },
        {
          id: "conditions",
          header: "In",
          from: "sm",
          cell: ({ rule }) => <span className="wrap-anywhere text-muted">{conditionsOf(rule)}</span>,
        },
        { id: "actions", header: "Actions", kind: "actions", cell: controls },
      ]}
      empty={
        <EmptyState title="There are no rules">Tokens get only the claims that the application gives them.</EmptyState>
      }
    />
  );
}
