import { ArrowDown, ArrowUp, Pencil, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { type Column, PhoneLine, RowActions, Table } from "@/components/ui/table";
import { capitalized } from "@/lib/base/values/words";
import { describeTokens } from "@/lib/features/tokens/claims/describe";
import type { Rule } from "@/lib/features/tokens/claims/rule";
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

function Tokens(rule: Rule): ReactNode {
  return <span className="wrap-anywhere text-muted">{capitalized(describeTokens(rule))}</span>;
}

interface Row {
  rule: Rule;
  index: number;
}

const COLUMNS: Column<Row>[] = [
  {
    id: "order",
    header: "#",
    from: "sm",
    cell: ({ index }) => <span className="text-muted tabular-nums">{index + 1}</span>,
  },
  {
    id: "claim",
    header: "Claim",
    cell: ({ rule }) => (
      <>
        <span className="name-cell max-w-52 font-medium">{rule.claim}</span>
        <PhoneLine>
          <Value {...rule} />
        </PhoneLine>
        <PhoneLine>
          <Tokens {...rule} />
        </PhoneLine>
      </>
    ),
  },
  { id: "value", header: "Value", from: "sm", cell: ({ rule }) => <Value {...rule} /> },
  { id: "conditions", header: "In", from: "sm", cell: ({ rule }) => <Tokens {...rule} /> },
];

interface RuleTableProps {
  label: string;
  rules: Rule[];
  /** Without it the rules can only be read. */
  onChange?(rules: Rule[]): void;
}

export function RuleTable({ label, rules, onChange }: RuleTableProps): ReactNode {
  const app = useSegment("app");

  function controls({ rule, index }: Row): ReactNode {
    if (!onChange) return null;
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
      label={label}
      rows={rules.map((rule, index) => ({ rule, index }))}
      keyOf={({ index }) => String(index)}
      columns={onChange ? [...COLUMNS, { id: "actions", header: "Actions", kind: "actions", cell: controls }] : COLUMNS}
      exportable={onChange !== undefined}
      empty={
        <EmptyState title="There are no rules">Tokens get only the claims that the application gives them.</EmptyState>
      }
    />
  );
}
