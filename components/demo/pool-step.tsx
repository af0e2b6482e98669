import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { appHref } from "@/components/shell/links";
import { Link } from "@/components/ui/link";
import { Badge, Notice } from "@/components/ui/status";
import type { MISTAKES } from "@/lib/features/demo/outside-world";
import { Line, Step } from "./step";

export function PoolStep(): ReactNode {
  return (
    <Step
      number={4}
      title="Find the code that wastes a pool"
      text="One endpoint keeps its connections for 20 seconds, and another has an N+1."
    >
      <MistakeLine mistake="hoarding" label="Hoarding" verb="Print invoices" finding="pool.long-held" tab="holders" />
      <MistakeLine mistake="n-plus-one" label="N+1" verb="List accounts" finding="query.n-plus-one" tab="statements" />
    </Step>
  );
}

interface MistakeProps {
  mistake: (typeof MISTAKES)[number];
  label: string;
  verb: string;
  finding: string;
  tab: string;
}

function MistakeLine({ mistake, label, verb, finding, tab }: MistakeProps): ReactNode {
  const provoke = useWrite("POST /demo/requests");
  const findings = useApi("GET /apps/{app}/findings", { app: "shop", query: { dismissed: "false" } }).data?.items;
  const isFound = findings?.some(({ kind }) => kind === finding);
  return (
    <>
      <Line
        label={label}
        buttons={
          <>
            <GuardedButton
              needs="admin"
              small
              busy={provoke.isPending}
              onClick={() => provoke.mutate({ body: { mistake } })}
            >
              {verb}
            </GuardedButton>
            <Link href={appHref("shop", "pools", { pool: "shop", tab })} className="link text-xs">
              See the {tab}
            </Link>
          </>
        }
      >
        {isFound ? (
          <Badge tone="warn">found</Badge>
        ) : (
          provoke.isSuccess && <span className="text-muted">sent; the finding follows</span>
        )}
      </Line>
      {provoke.error && <Notice tone="bad">{provoke.error.message}</Notice>}
    </>
  );
}
