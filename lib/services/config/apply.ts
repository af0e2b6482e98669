import { createHmac } from "node:crypto";
import type { Result } from "neverthrow";
import type { Problem } from "@/lib/base/http/problem";
import { deriveKey } from "@/lib/base/vault";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import type { Services } from "@/lib/engine/contracts/services";
import { renameApp } from "@/lib/services/nodes/rename";
import { declarationsOf, REMOVERS, THE_FILE } from "./declarations";
import { renamedApps } from "./renames";
import type { Config } from "./schema";

/**
 * Makes the database agree with the file, in one transaction: a file that cannot be applied changes nothing. What an
 * earlier file set and this one does not is removed. With no file at all it stays, and can be edited again.
 */
export async function applyConfig(services: Services, config: Config | undefined): Promise<void> {
  // Keyed, because what is digested holds secrets.
  const key = deriveKey(services.settings.secret, "configuration");
  const digestOf = (content: unknown): string =>
    createHmac("sha256", key).update(JSON.stringify(content)).digest("hex");

  await services.db.$transaction(async (tx) => {
    await lockConsole(tx);
    const earlier = await tx.declared.findMany();
    await tx.declared.deleteMany();
    if (!config) {
      const released = { where: { origin: "config" }, data: { origin: "admin" } } as const;
      await tx.node.updateMany(released);
      await tx.discovery.updateMany(released);
      return;
    }

    for (const { from, to } of await renamedApps(tx, config.nodes))
      await recordChange(tx, { actor: THE_FILE, kind: "app.rename" }, await renameApp(tx, from, to));

    const declarations = declarationsOf(services, config).map((each) => ({ ...each, digest: digestOf(each.content) }));
    const data = declarations.map(({ kind, key, name, app, digest }) => ({ kind, key, name, app, digest }));
    await tx.declared.createMany({ data });

    for (const { kind, key, name, app, digest, shown, store } of declarations) {
      if (earlier.some((old) => old.kind === kind && old.key === key && old.digest === digest)) continue;
      orFail(`set ${name}`, await store(tx));
      await recordChange(tx, { actor: THE_FILE, kind: `${kind}.set` }, { title: `Set ${name}`, app, after: shown });
    }
    for (const [kind, remove] of Object.entries(REMOVERS)) {
      const kept = new Set(data.filter((each) => each.kind === kind).map((each) => each.key));
      for (const { key, name, app } of earlier.filter((old) => old.kind === kind && !kept.has(old.key))) {
        if (orFail(`remove ${name}`, await remove(tx, key)).count === 0) continue;
        await recordChange(
          tx,
          { actor: THE_FILE, kind: `${kind}.remove` },
          { title: `Remove ${name}`, app: app ?? undefined },
        );
      }
    }
  });
}

function orFail<T>(what: string, result: Result<T, Problem>): T {
  if (result.isErr()) throw new Error(`The configuration file cannot ${what}: ${result.error.detail}`);
  return result.value;
}
