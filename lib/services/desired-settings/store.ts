import type { Transaction } from "@/lib/base/db/client";
import type { AppPolicy, DesiredSetting, NodeSetting } from "@/lib/base/db/generated/client";
import type { Values } from "@/lib/engine/contracts/action";
import type { SettingKey } from "@/lib/engine/contracts/action-hooks";

// The rows, with their JSON columns typed. Only this folder writes them.

export type Setting = Omit<DesiredSetting, "values" | "defaults" | "newDefaults"> &
  Record<"values" | "defaults" | "newDefaults", Values>;

export type NodeRecord = Omit<NodeSetting, "own" | "held"> & Record<"own" | "held", Values>;

export type Policy = Omit<AppPolicy, "app">;

const DEFAULT_POLICY: Policy = { restoreDrift: false, unattendedTypeChanges: false };

export async function findSetting(tx: Transaction, { app, kind, subject }: SettingKey): Promise<Setting | undefined> {
  const row = await tx.desiredSetting.findUnique({ where: { app_kind_subject: { app, kind, subject } } });
  return (row as Setting | null) ?? undefined;
}

export async function settingsOf(tx: Transaction, app: string): Promise<Setting[]> {
  const orderBy = [{ kind: "asc" }, { subject: "asc" }] as const;
  return (await tx.desiredSetting.findMany({ where: { app }, orderBy: [...orderBy] })) as Setting[];
}

export async function nodeRecordsOf(tx: Transaction, { app, kind, subject }: SettingKey): Promise<NamedNodeRecord[]> {
  const where = { kind, subject, node: { app } };
  return (await tx.nodeSetting.findMany({ where, include: { node: { select: { name: true } } } })) as NamedNodeRecord[];
}

type NamedNodeRecord = NodeRecord & { node: { name: string } };

export function nodeRecordKey({ nodeId, kind, subject }: Pick<NodeRecord, "nodeId" | "kind" | "subject">): {
  nodeId_kind_subject: Pick<NodeRecord, "nodeId" | "kind" | "subject">;
} {
  return { nodeId_kind_subject: { nodeId, kind, subject } };
}

export async function policyOf(tx: Transaction, app: string): Promise<Policy> {
  return (await tx.appPolicy.findUnique({ where: { app }, omit: { app: true } })) ?? DEFAULT_POLICY;
}
