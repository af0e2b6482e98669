import { isDeepStrictEqual } from "node:util";
import type { Database, Transaction } from "@/lib/base/db/client";
import type { AppPolicy, DesiredSetting, NodeSetting, Prisma } from "@/lib/base/db/generated/client";
import { asJson } from "@/lib/base/db/json";
import type { Values } from "@/lib/engine/contracts/action";
import type { SettingKey } from "@/lib/engine/contracts/action-hooks";
import { ANY_INSTANCE } from "@/lib/engine/contracts/desired-state";
import { batchRowsByApp } from "@/lib/engine/fleet/rows-by-app";
import { type Layers, NO_LAYERS, timedOverrides } from "./layers";

// The rows, with their JSON columns typed. Only this folder writes them.

export type Setting = Omit<DesiredSetting, "values" | "defaults" | "newDefaults"> &
  Record<"values" | "defaults" | "newDefaults", Values>;

export type NodeRecord = Omit<NodeSetting, keyof Layers> & Layers & { node: { app: string; name: string } };

export type NodeRecordId = Pick<NodeRecord, "nodeId" | "kind" | "subject">;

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

const settingsByApp = batchRowsByApp<{ app: string }>(
  (db, apps) => db.direct`
    SELECT app FROM unnest(${apps}::text[]) wanted(app)
    WHERE EXISTS (SELECT FROM "DesiredSetting" WHERE app = wanted.app)
      OR EXISTS (SELECT FROM "NodeSetting" JOIN "Node" node ON node.id = "nodeId" WHERE node.app = wanted.app)`,
);

/** Whether the console has changed anything in the app. Most polls are of apps where it has not. */
export async function hasSettings(db: Database, app: string): Promise<boolean> {
  return (await settingsByApp(db, app)).length > 0;
}

export async function policyOf(tx: Transaction, app: string): Promise<Policy> {
  return (await tx.appPolicy.findUnique({ where: { app }, omit: { app: true } })) ?? DEFAULT_POLICY;
}

export async function findNodeRecords(tx: Transaction, where: Prisma.NodeSettingWhereInput): Promise<NodeRecord[]> {
  const include = { node: { select: { app: true, name: true } } };
  return (await tx.nodeSetting.findMany({ where, include })) as unknown as NodeRecord[];
}

export function nodeRecordsOf(
  tx: Transaction,
  { app, kind, subject }: Omit<SettingKey, "subject"> & Partial<SettingKey>,
): Promise<NodeRecord[]> {
  return findNodeRecords(tx, { kind, subject, node: { app } });
}

export async function findNodeRecord(tx: Transaction, id: NodeRecordId): Promise<NodeRecord | undefined> {
  return (await findNodeRecords(tx, idOf(id)))[0];
}

/** The records with a timed override, of one app or of all. */
export function timedRecords(tx: Transaction, app?: string): Promise<NodeRecord[]> {
  return findNodeRecords(tx, { dueAt: { not: null }, node: { app } });
}

/** A record's layers hold only for the instance of the subject that they were recorded for. */
export function layersIn(record: NodeRecord | undefined, life: string): Layers {
  return record && (record.life === life || record.life === ANY_INSTANCE) ? record : NO_LAYERS;
}

export function hasSameLayers(one: Layers, other: Layers): boolean {
  return isDeepStrictEqual(columnsOf(one), columnsOf(other));
}

export async function saveLayers(tx: Transaction, record: NodeRecord, layers: Layers): Promise<void> {
  if (!hasSameLayers(record, layers)) await tx.nodeSetting.updateMany({ where: idOf(record), data: columnsOf(layers) });
}

/** Replaces the record. Polls from before `changedAt` are not compared with it. */
export async function writeNodeRecord(
  tx: Transaction,
  id: NodeRecordId,
  life: string,
  layers: Layers,
  changedAt: Date,
): Promise<void> {
  const update = { ...columnsOf(layers), life, refusals: 0, reason: null, changedAt };
  await tx.nodeSetting.upsert({ where: { nodeId_kind_subject: idOf(id) }, update, create: { ...idOf(id), ...update } });
}

export function idOf({ nodeId, kind, subject }: NodeRecordId): NodeRecordId {
  return { nodeId, kind, subject };
}

type Columns = Omit<Layers, "overrides"> & { overrides: Prisma.InputJsonObject; dueAt: Date | null };

function columnsOf({ own, held, pending, overrides }: Layers): Columns {
  const ends = timedOverrides({ overrides }).map(({ until }) => until);
  const dueAt = ends.length > 0 ? new Date(Math.min(...ends)) : null;
  return { own, held, pending, overrides: asJson(JSON.parse(JSON.stringify(overrides))), dueAt };
}
