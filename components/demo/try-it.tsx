"use client";

import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { appHref, cacheHref } from "@/components/shell/links";
import { RevokeOneDialog } from "@/components/tokens/dialogs";
import { Panel, Toolbar } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Figure } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { formatPercent } from "@/lib/base/values/words";
import type { RowTable } from "@/lib/features/demo/outside-world";
import { PoolStep } from "./pool-step";
import { Line, Step } from "./step";

export default function TryIt(): ReactNode {
  return (
    <Panel
      title="Try it"
      controls={<span className="text-muted text-xs">The demo's JVMs are real, and under traffic now.</span>}
    >
      <ol className="grid gap-px bg-line md:grid-cols-2 xl:grid-cols-4">
        <TuneStep />
        <StaleStep />
        <RevokeStep />
        <PoolStep />
      </ol>
    </Panel>
  );
}

function TuneStep(): ReactNode {
  const review = useApi("GET /apps/{app}/caches", { app: "shop", query: { nodes: "none" } }).data?.items.find(
    ({ entity }) => entity === "Review",
  );
  const raise = (
    <ActionDialog
      app="shop"
      title="Raise the Review cache"
      verb="Apply"
      request={{ kind: "cache.configure", entity: "Review", size: 5000 }}
    />
  );
  return (
    <Step
      number={1}
      title="Tune a cache"
      text="The shop has 5,000 reviews and caches 100. Raise that on both nodes, and watch the hit rate climb."
    >
      <Line
        label="Review"
        buttons={
          <>
            <GuardedButton needs="operator" app="shop" small opens={raise}>
              Raise to 5,000
            </GuardedButton>
            <Link href={cacheHref("shop", { entity: "Review", unit: "shop" })} className="link text-xs">
              See the chart
            </Link>
          </>
        }
      >
        <span className="text-muted">
          size <Figure value={review?.size} />, hit rate <Figure value={review?.hitRate} format={formatPercent} />
        </span>
      </Line>
    </Step>
  );
}

function StaleStep(): ReactNode {
  const refresh = (
    <ActionDialog
      app="shop"
      title="Refresh Coupon 1"
      verb="Refresh"
      request={{ kind: "cache.refresh", entity: "Coupon", id: "1" }}
    />
  );
  return (
    <Step
      number={2}
      title="Catch a stale entry"
      text="Change a row behind the shop's back. A coupon stays old until you refresh it. A product has change notification."
    >
      <RowLine table="coupon" label="Coupon 1">
        <GuardedButton needs="operator" app="shop" small opens={refresh}>
          Refresh
        </GuardedButton>
      </RowLine>
      <RowLine table="product" label="Product 1">
        <Link href={appHref("shop", "notifications", { operation: "UPDATE" })} className="link text-xs">
          See the event
        </Link>
      </RowLine>
    </Step>
  );
}

function RowLine({ table, label, children }: { table: RowTable; label: string; children: ReactNode }): ReactNode {
  const row = useApi("GET /demo/row", { query: { table } }).data;
  const change = useWrite("POST /demo/row");
  const answers = row?.shops.filter((answer) => answer !== null) ?? [];
  return (
    <>
      <Line
        label={label}
        buttons={
          <>
            <GuardedButton
              needs="admin"
              small
              title={row?.sql}
              busy={change.isPending}
              onClick={() => change.mutate({ body: { table } })}
            >
              Change with SQL
            </GuardedButton>
            {children}
          </>
        }
      >
        <span className="text-muted">
          database {row?.database ?? "–"}, shop {[...new Set(answers)].join(" and ") || "–"}
        </span>
        {answers.length > 0 &&
          (answers.every((answer) => answer === row?.database) ? (
            <Badge tone="good">fresh</Badge>
          ) : (
            <Badge tone="bad">stale</Badge>
          ))}
      </Line>
      {change.error && <Notice tone="bad">{change.error.message}</Notice>}
    </>
  );
}

function RevokeStep(): ReactNode {
  const tokens = useApi("GET /demo/tokens", {}).data?.items ?? [];
  const obtain = useWrite("POST /demo/tokens");
  return (
    <Step
      number={3}
      title="Revoke a token"
      text="Obtain a JWT and an opaque token as a client would. Revoke them, and see what introspection says."
    >
      {tokens.map(({ id, format, active }) => (
        <Line
          key={id}
          label={format === "jwt" ? "JWT" : "Opaque token"}
          buttons={
            <>
              <GuardedButton
                needs="admin"
                app="auth"
                small
                disabledBecause={active ? undefined : "It is inactive already."}
                opens={<RevokeOneDialog app="auth" tokenId={id} />}
              >
                Revoke
              </GuardedButton>
              <Link href={appHref("auth", "tokens", { q: id })} className="link text-xs">
                Find it in the list
              </Link>
            </>
          }
        >
          <span className="text-muted">introspects as</span>
          <Badge tone={active ? "good" : "neutral"}>{active ? "active" : "inactive"}</Badge>
        </Line>
      ))}
      {!tokens.some(({ active }) => active) && (
        <Toolbar>
          <GuardedButton needs="admin" small busy={obtain.isPending} onClick={() => obtain.mutate({})}>
            Obtain two tokens
          </GuardedButton>
        </Toolbar>
      )}
      {obtain.error && <Notice tone="bad">{obtain.error.message}</Notice>}
    </Step>
  );
}
