import { randomUUID } from "node:crypto";
import { err, ok, type Result } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { listed } from "@/lib/base/values/words";
import type { Vault } from "@/lib/base/vault";
import type { Values } from "@/lib/engine/contracts/action";
import { ValuesSchema } from "@/lib/engine/contracts/action-result";
import { subjectKey } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { pick } from "@/lib/engine/contracts/values";
import { storeChannel } from "@/lib/services/alerts/channels/store";
import { storeRule } from "@/lib/services/alerts/rule";
import { type DeclaredKind, isDeclared, settingKey } from "@/lib/services/declared";
import { addDesiredValues, forgetSetting } from "@/lib/services/desired-settings/kept";
import { storeDiscovery } from "@/lib/services/nodes/discovery/store";
import { draftOf, type NodeInput, saveNode } from "@/lib/services/nodes/node-store";
import { type Config, nodeKey } from "./schema";

export const THE_FILE = "Configuration file";

type Done = Promise<Result<unknown, Problem>>;

const done = (): Awaited<Done> => ok(undefined);

/** One thing that the file sets. */
export interface Declaration {
  kind: DeclaredKind;
  key: string;
  /** Such as "the alert rule Node down". */
  name: string;
  app?: string | undefined;
  /** Whatever differs when it has to be stored again. */
  content: unknown;
  /** For the audit log, and so without secrets. */
  shown?: Values;
  store(tx: Transaction): Done;
}

/** In an order in which each finds what it refers to. */
export function declarationsOf(services: Services, config: Config): Declaration[] {
  const { vault } = services;
  return [
    ...config.nodes.map(
      (node): Declaration => ({
        kind: "node",
        key: nodeKey(node),
        name: `the node ${node.node ?? new URL(node.url).host}`,
        app: node.app,
        content: node,
        shown: { url: node.url },
        store: (tx) => storeDeclaredNode(tx, vault, node),
      }),
    ),
    ...config.discoveries.map((discovery): Declaration => {
      const { app, name = app, url } = discovery;
      const store = async (tx: Transaction): Done => storeDiscovery(tx, vault, discovery, "config");
      return {
        kind: "discovery",
        key: name,
        name: `the discovery ${name}`,
        app,
        content: discovery,
        shown: { url },
        store,
      };
    }),
    ...config.alerts.channels.map(
      (channel): Declaration => ({
        kind: "alert-channel",
        key: channel.name,
        name: `the alert channel ${channel.name}`,
        content: channel,
        store: (tx) => storeChannel(tx, vault, channel),
      }),
    ),
    ...config.alerts.rules.map(
      (rule): Declaration => ({
        kind: "alert-rule",
        key: rule.name,
        name: `the alert rule ${rule.name}`,
        app: rule.app ?? undefined,
        content: rule,
        store: (tx) => storeRule(tx, rule),
      }),
    ),
    ...Object.entries(config.apps).flatMap(([app, ofApp]) => [
      ...policyOf(app, ofApp),
      ...settingsOf(services, app, ofApp),
    ]),
  ];
}

/** A node that is renamed in the file is known by its address, and keeps its history. */
async function storeDeclaredNode(tx: Transaction, vault: Vault, input: NodeInput): Done {
  const draft = draftOf(input, "config");
  if (draft.isErr()) return draft;
  const { app, name, address } = draft.value;
  const named = await tx.node.findFirst({ where: { app, name } });
  const atAddress = await tx.node.findFirst({ where: { url: address.url } });
  const renamed = atAddress && !(await isDeclared(tx, "node", JSON.stringify([atAddress.app, atAddress.name])));
  return saveNode(tx, vault, draft.value, named ?? (renamed ? atAddress : null));
}

type OfApp = Config["apps"][string];

function policyOf(app: string, { policy }: OfApp): Declaration[] {
  if (!policy) return [];
  const store = (tx: Transaction): Done =>
    tx.appPolicy.upsert({ where: { app }, update: policy, create: { app, ...policy } }).then(done);
  return [
    { kind: "policy", key: app, name: "the policy for desired settings", app, content: policy, shown: policy, store },
  ];
}

function settingsOf({ actions }: Services, app: string, ofApp: OfApp): Declaration[] {
  return actions.flatMap(({ kind, desiredState }) =>
    (desiredState ? (ofApp[desiredState.section] ?? []) : []).flatMap((entry): Declaration[] => {
      if (!desiredState) return [];
      const subject = ValuesSchema.parse(desiredState.subject.parse(entry));
      const values = pick(ValuesSchema.parse(entry), desiredState.fields);
      const key = { app, kind, subject: subjectKey(subject) };
      const store = async (tx: Transaction): Done => {
        // The file gives the whole setting, so fields that it no longer names must go.
        const old = await forgetSetting(tx, key);
        const stamp = { revision: randomUUID(), by: THE_FILE, at: new Date() };
        return ok(await addDesiredValues(tx, { ...key, ...stamp }, values, { ...old?.defaults, ...old?.newDefaults }));
      };
      const name = `the desired setting of ${desiredState.nameOf(subject)}`;
      return [{ kind: "setting", key: settingKey(key), name, app, content: values, shown: values, store }];
    }),
  );
}

/** In an order in which nothing goes while something still refers to it. */
export const REMOVERS: Record<
  DeclaredKind,
  (tx: Transaction, key: string) => Promise<Result<{ count: number }, Problem>>
> = {
  async setting(tx, key) {
    const [app, kind, subject]: [string, string, string] = JSON.parse(key);
    return ok({ count: (await forgetSetting(tx, { app, kind, subject })) ? 1 : 0 });
  },
  policy: (tx, app) => tx.appPolicy.deleteMany({ where: { app } }).then(removed),
  "alert-rule": (tx, name) => tx.alertRule.deleteMany({ where: { name } }).then(removed),
  async "alert-channel"(tx, name) {
    const rules = await tx.alertRule.findMany({ where: { channels: { has: name } } });
    if (rules.length > 0)
      return err(problem(409, `these rules still name it: ${listed(rules.map((rule) => rule.name))}`));
    return tx.alertChannel.deleteMany({ where: { name } }).then(removed);
  },
  node(tx, key) {
    const [app, name]: string[] = JSON.parse(key);
    return tx.node.deleteMany({ where: { app, name, origin: "config" } }).then(removed);
  },
  discovery: (tx, name) => tx.discovery.deleteMany({ where: { name, origin: "config" } }).then(removed),
};

function removed(rows: { count: number }): Result<{ count: number }, Problem> {
  return ok(rows);
}
