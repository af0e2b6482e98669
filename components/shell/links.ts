import {
  AppWindow,
  BellRing,
  Boxes,
  Braces,
  Cable,
  Database,
  KeyRound,
  LayoutGrid,
  Lightbulb,
  ListTree,
  type LucideIcon,
  Pin,
  ScrollText,
  Server,
  Siren,
  Tags,
  Users,
} from "lucide-react";
import { searchOf } from "@/lib/base/http/route";
import type { Values } from "@/lib/engine/contracts/action";
import type { Finding } from "@/lib/services/findings/finding";
import type { App } from "@/lib/services/nodes/app-endpoints";

export interface Destination {
  label: string;
  href: string;
  icon: LucideIcon;
}

/** An app's pages. Each shows when some node of the app reports its subject, which by default has the page's name. */
const SECTIONS = [
  { page: "findings", subject: "runtime", label: "Findings", icon: Lightbulb },
  { page: "caches", label: "Caches", icon: Database },
  { page: "pools", label: "Pools", icon: Cable },
  { page: "units", label: "Units", icon: Boxes },
  { page: "notifications", subject: ["notifications", "notification-setup"], label: "Notifications", icon: BellRing },
  { page: "tokens", label: "Tokens", icon: KeyRound },
  { page: "clients", subject: "tokens", label: "Clients", icon: AppWindow },
  { page: "claim-rules", subject: "tokens", label: "Claim rules", icon: Tags },
  { page: "settings", subject: ["caches", "pools"], label: "Desired settings", icon: Pin },
  { page: "mbeans", label: "MBeans", icon: ListTree },
] as const;

export const OVERVIEW: Destination = { label: "Overview", href: "/", icon: LayoutGrid };

export const ALERTS: Destination = { label: "Alerts", href: "/alerts", icon: Siren };

export const CONSOLE_PAGES: Destination[] = [
  ALERTS,
  { label: "Audit log", href: "/audit", icon: ScrollText },
  { label: "Nodes", href: "/nodes", icon: Server },
  { label: "Access", href: "/access", icon: Users },
  { label: "API reference", href: "/reference", icon: Braces },
];

/** The tabs of a page after its first, by their ids. */
export const TABS = {
  alerts: { rules: "Rules", silences: "Silences", channels: "Channels" },
  findings: { dismissed: "Dismissed" },
  caches: { advice: "Advice", freshness: "Freshness" },
  cache: { sizing: "Sizing", staleness: "Staleness", entries: "Entries", settings: "Settings" },
  pool: { holders: "Holders", saturations: "Saturations", statements: "Statements", sizing: "Sizing" },
  unit: { queries: "Queries", locks: "Locks" },
  tokens: { activity: "Activity", servers: "Resource servers" },
} as const;

export function appHref(app: string, section?: (typeof SECTIONS)[number]["page"], query: object = {}): string {
  return `/apps/${encodeURIComponent(app)}${section ? `/${section}` : ""}${searchOf(query)}`;
}

export function cacheHref(app: string, { entity, unit }: { entity: string; unit: string }, tab?: string): string {
  return `${appHref(app, "caches")}/${encodeURIComponent(entity)}${searchOf({ unit, tab })}`;
}

/** The page of the cache or pool that a setting is for. */
export function subjectHref(app: string, { unit, entity, pool }: Values): string {
  return entity === undefined
    ? appHref(app, "pools", { pool, unit })
    : cacheHref(app, { entity: String(entity), unit: String(unit) });
}

export function tokenHref(app: string, id: string): string {
  return `${appHref(app, "tokens")}/${id}`;
}

export function clientHref(app: string, client: string): string {
  return `${appHref(app, "clients")}/${encodeURIComponent(client)}`;
}

/** Users choose their own names, and a path cannot hold one such as "..". */
export function userHref(app: string, name: string): string {
  return `${appHref(app)}/user${searchOf({ name })}`;
}

export function sectionLabel(segment: string): string {
  return SECTIONS.find(({ page }) => page === segment)?.label ?? segment.replace(/^./, (first) => first.toUpperCase());
}

export function sectionsOf({ name, subjects }: App): Destination[] {
  return SECTIONS.filter((section) =>
    ["subject" in section ? section.subject : section.page].flat().some((subject) => subjects.includes(subject)),
  ).map(({ page, label, icon }) => ({
    label,
    icon,
    href: appHref(name, page),
  }));
}

/** Where the evidence for a pool's finding or alert is. */
const POOL_TABS: Partial<Record<string, keyof typeof TABS.pool>> = {
  "pool.saturated": "saturations",
  pool_timeouts_total: "saturations",
  "pool.long-held": "holders",
  "pool.too-large": "sizing",
  "pool.over-database-limit": "sizing",
  "query.n-plus-one": "statements",
};

/** The page on which a finding can be dealt with. */
export function findingHref(
  app: string,
  { kind, subject: { unit = "", entity, pool, table, client } }: Pick<Finding, "kind" | "subject">,
): string {
  if (kind === "node.capacity-lost") return appHref(app);
  if (kind.startsWith("setting.")) return appHref(app, "settings");
  if (kind.startsWith("unit."))
    return appHref(app, "units", { unit, tab: kind.endsWith("loads") ? "queries" : undefined });
  if (kind === "cache.never-refreshed") return appHref(app, "caches", { tab: "freshness" });
  if (kind === "cache.no-expiry")
    return entity === undefined ? appHref(app, "caches") : cacheHref(app, { entity, unit }, "settings");
  if (client !== undefined) return clientHref(app, client);
  if (kind === "tokens.rules-bypassed") return appHref(app, "claim-rules");
  if (kind.startsWith("tokens."))
    return appHref(app, "tokens", { tab: kind.includes("resource-server") ? "servers" : undefined });
  if (entity !== undefined && /^cache\.(too-small|unused|growing)$/.test(kind))
    return cacheHref(app, { entity, unit }, "sizing");
  if (entity !== undefined) return cacheHref(app, { entity, unit }, kind === "cache.stale" ? "staleness" : undefined);
  if (pool !== undefined) return appHref(app, "pools", { pool, unit, tab: POOL_TABS[kind] });
  return table === undefined ? "/nodes" : appHref(app, "notifications", { table });
}
