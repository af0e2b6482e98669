import {
  BellRing,
  Boxes,
  Cable,
  Database,
  KeyRound,
  LayoutGrid,
  ListTree,
  type LucideIcon,
  ScrollText,
  Server,
  Users,
} from "lucide-react";
import { searchOf } from "@/components/api/client";
import type { Finding } from "@/lib/core/findings/finding";
import type { App } from "@/lib/core/fleet/app-endpoints";

export interface Destination {
  label: string;
  href: string;
  icon: LucideIcon;
}

/** An app's pages. Each shows when some node of the app reports the subject of that name. */
const SECTIONS = [
  { subject: "caches", label: "Caches", icon: Database },
  { subject: "pools", label: "Pools", icon: Cable },
  { subject: "units", label: "Units", icon: Boxes },
  { subject: "notifications", label: "Notifications", icon: BellRing },
  { subject: "tokens", label: "Tokens", icon: KeyRound },
  { subject: "mbeans", label: "MBeans", icon: ListTree },
] as const;

export const OVERVIEW: Destination = { label: "Overview", href: "/", icon: LayoutGrid };

export const CONSOLE_PAGES: Destination[] = [
  { label: "Audit log", href: "/audit", icon: ScrollText },
  { label: "Nodes", href: "/nodes", icon: Server },
  { label: "Access", href: "/access", icon: Users },
];

export function appHref(app: string, section?: (typeof SECTIONS)[number]["subject"], query: object = {}): string {
  return `/apps/${encodeURIComponent(app)}${section ? `/${section}` : ""}${searchOf(query)}`;
}

export function cacheHref(app: string, { entity, unit }: { entity: string; unit: string }, tab?: string): string {
  return `${appHref(app, "caches")}/${encodeURIComponent(entity)}${searchOf({ unit, tab })}`;
}

export function sectionLabel(segment: string): string {
  return (
    SECTIONS.find(({ subject }) => subject === segment)?.label ?? segment.replace(/^./, (first) => first.toUpperCase())
  );
}

export function sectionsOf({ name, subjects }: App): Destination[] {
  return SECTIONS.filter(({ subject }) => subjects.includes(subject)).map(({ subject, label, icon }) => ({
    label,
    icon,
    href: appHref(name, subject),
  }));
}

/** The page on which a finding can be dealt with. */
export function findingHref(app: string, { kind, subject: { unit = "", entity, pool, table } }: Finding): string {
  if (entity !== undefined) return cacheHref(app, { entity, unit }, kind === "cache.stale" ? "staleness" : undefined);
  if (pool !== undefined) return appHref(app, "pools", { pool, unit });
  return table === undefined ? "/nodes" : appHref(app, "notifications", { table });
}
