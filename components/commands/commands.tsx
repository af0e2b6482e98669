import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { ConfigureDialog } from "@/components/caches/configure-dialog";
import { InvalidateDialog, RefreshDialog } from "@/components/caches/dialogs";
import { VerifyDialog } from "@/components/caches/staleness/verify-dialog";
import { NodeDialog } from "@/components/nodes/node-dialog";
import { ResizeDialog } from "@/components/pools/resize-dialog";
import {
  ALERTS,
  appHref,
  CONSOLE_PAGES,
  cacheHref,
  clientHref,
  OVERVIEW,
  sectionsOf,
  TABS,
  userHref,
} from "@/components/shell/links";
import { RevokeDialog, RevokeManyDialog } from "@/components/tokens/dialogs";
import type { ActionRequest } from "@/lib/api";
import { distinct } from "@/lib/base/values/collections";
import type { Role } from "@/lib/engine/contracts/permission";
import { can } from "@/lib/features/caches/model/capabilities";
import type { CacheView } from "@/lib/features/caches/view";
import { poolTitle } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";
import type { App } from "@/lib/services/nodes/app-endpoints";

/** A line of the menu: a page to go to, or a dialog to open. */
export interface Command {
  label: string;
  note?: string;
  href?: string;
  opens?: ReactNode;
  needs?: Role;
  /** Left out unless a typed word is in its label, so that a page's tabs do not crowd a search for the page. */
  onlyByLabel?: boolean;
}

const MAX_IN_A_GROUP = 20;

/** Those that hold every typed word, the closest first. Without a word, the pages. */
export function matching(commands: Command[], search: string, within: string): Command[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return commands.filter(({ note, needs }) => !note && !needs);
  const rank = ({ label }: Command): number => (label.toLowerCase().startsWith(words[0] ?? "") ? 0 : 1);
  const isNamed = ({ label }: Command): boolean => words.some((word) => label.toLowerCase().includes(word));
  return commands
    .filter((command) => !command.onlyByLabel || isNamed(command))
    .filter(({ label, note = "" }) => words.every((word) => `${label} ${note} ${within}`.toLowerCase().includes(word)))
    .sort((one, other) => rank(one) - rank(other))
    .slice(0, MAX_IN_A_GROUP);
}

function tabCommands(tabs: Record<string, string>, page: string, hrefOf: (tab: string) => string): Command[] {
  return Object.entries(tabs).map(([tab, label]) => ({
    label,
    note: `tab of ${page}`,
    href: hrefOf(tab),
    onlyByLabel: true,
  }));
}

export function consoleCommands(users: { email: string }[] = [], rules: { name: string }[] = []): Command[] {
  return [
    ...[OVERVIEW, ...CONSOLE_PAGES].map(({ label, href }) => ({ label, href })),
    ...tabCommands(TABS.alerts, ALERTS.label, (tab) => `${ALERTS.href}?tab=${tab}`),
    ...rules.map(({ name }) => ({ label: name, note: "alert rule", href: `${ALERTS.href}?tab=rules` })),
    ...users.map(({ email }) => ({ label: email, note: "user of the console", href: "/access" })),
    { label: "Add a JVM", needs: "admin", opens: <NodeDialog /> },
  ];
}

interface Subjects {
  caches: CacheView[] | undefined;
  pools: PoolView[] | undefined;
  units: { unit: string }[] | undefined;
  queries: { query: string; unit: string }[] | undefined;
  clients: { client: string }[] | undefined;
  tokens: { subject: string }[] | undefined;
}

export function appCommands(
  watched: App,
  { caches = [], pools = [], units = [], queries = [], clients = [], tokens = [] }: Subjects,
): Command[] {
  const app = watched.name;
  const has = (subject: string, commands: Command[]): Command[] => (watched.subjects.includes(subject) ? commands : []);
  const atOnce = (label: string, verb: string, request: ActionRequest): Command => ({
    label,
    needs: "operator",
    opens: <ActionDialog app={app} title={label} verb={verb} request={request} />,
  });
  const revoking = (name: string, note: string, whom: { subject: string } | { client: string }): Command => {
    const label = `Revoke the tokens of ${name}`;
    return { label, note, needs: "admin", opens: <RevokeDialog app={app} title={label} whom={whom} /> };
  };

  return [
    { label: "Summary", href: appHref(app) },
    ...sectionsOf(watched).map(({ label, href }) => ({ label, href })),
    ...watched.nodes.map(({ node }) => ({ label: node, note: "node", href: appHref(app) })),
    ...caches.flatMap((cache) => cacheCommands(app, cache)),
    ...pools.flatMap((pool): Command[] => [
      { label: poolTitle(pool), note: "pool", href: appHref(app, "pools", { pool: pool.name, unit: pool.unit }) },
      { label: `Resize the pool ${poolTitle(pool)}`, needs: "operator", opens: <ResizeDialog app={app} pool={pool} /> },
      ...(pool.figures
        ? tabCommands(TABS.pool, `the pool ${pool.name}`, (tab) => appHref(app, "pools", { pool: pool.name, tab }))
        : []),
    ]),
    ...units.flatMap(({ unit }): Command[] => [
      { label: unit, note: "unit", href: appHref(app, "units", { unit }) },
      {
        label: `Change the log level, profiler or statement cache of ${unit}`,
        needs: "operator",
        href: appHref(app, "units", { unit }),
      },
      atOnce(`Clear the statement cache of ${unit}`, "Clear", { kind: "unit.clear-statements", unit }),
      atOnce(`Reset the query statistics of ${unit}`, "Reset", { kind: "unit.reset-queries", unit }),
    ]),
    ...queries.map(({ query, unit }) => ({
      ...atOnce(`Clear the results of ${query}`, "Clear", { kind: "query-cache.clear", query, unit }),
      note: unit,
    })),
    ...has("notifications", [
      atOnce("Probe change notification", "Probe", { kind: "notification.probe" }),
      atOnce("Re-register change notification", "Re-register", { kind: "notification.reregister" }),
    ]),
    ...distinct(tokens.map(({ subject }) => subject)).flatMap((subject) => [
      { label: subject, note: "user", href: userHref(app, subject) },
      revoking(subject, "user", { subject }),
    ]),
    ...clients.flatMap(({ client }) => [
      { label: client, note: "client", href: clientHref(app, client) },
      revoking(client, "client", { client }),
    ]),
    ...has("tokens", [
      { label: "Revoke many tokens", needs: "admin", opens: <RevokeManyDialog app={app} subject="" client="" /> },
    ]),
    ...has(
      "runtime",
      tabCommands(TABS.findings, "Findings", (tab) => appHref(app, "findings", { tab })),
    ),
    ...has(
      "caches",
      tabCommands(TABS.caches, "Caches", (tab) => appHref(app, "caches", { tab })),
    ),
    ...has(
      "tokens",
      tabCommands(TABS.tokens, "Tokens", (tab) => appHref(app, "tokens", { tab })),
    ),
    ...units.flatMap(({ unit }) =>
      tabCommands(TABS.unit, `the unit ${unit}`, (tab) => appHref(app, "units", { unit, tab })),
    ),
    ...caches
      .filter(({ connector }) => connector)
      .flatMap((cache) =>
        tabCommands(TABS.cache, `${cache.entity} in ${cache.unit}`, (tab) => cacheHref(app, cache, tab)),
      ),
    { label: "Revert a change", needs: "operator", href: `/audit?app=${encodeURIComponent(app)}` },
  ];
}

function cacheCommands(app: string, cache: CacheView): Command[] {
  const { entity, unit } = cache;
  const action = (verb: string, opens: ReactNode): Command => ({
    label: `${verb} ${entity}`,
    note: `cache in ${unit}`,
    needs: "operator",
    opens,
  });
  return [
    { label: entity, note: `cache in ${unit}`, href: cacheHref(app, cache) },
    ...(can(cache, "resize") || can(cache, "expiry")
      ? [action("Configure", <ConfigureDialog app={app} caches={[cache]} />)]
      : []),
    ...(can(cache, "clear") || can(cache, "evict")
      ? [action("Invalidate", <InvalidateDialog app={app} cache={cache} />)]
      : []),
    ...(can(cache, "refresh") ? [action("Refresh", <RefreshDialog app={app} cache={cache} />)] : []),
    ...(can(cache, "verify") ? [action("Check", <VerifyDialog app={app} caches={[cache]} />)] : []),
  ];
}
