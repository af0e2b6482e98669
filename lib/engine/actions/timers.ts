import { findEntry } from "@/lib/engine/audit/read";
import type { SettingChange } from "@/lib/engine/contracts/action-hooks";
import type { Services } from "@/lib/engine/contracts/services";

/** Takes nodes off the timer of an action that was to revert by itself. */
export async function stopTimer({ db }: Services, actionId: string, nodes: string[]): Promise<void> {
  await db.$executeRaw`
    UPDATE "TimedRevert" SET nodes = ARRAY(SELECT unnest(nodes) EXCEPT SELECT unnest(${nodes}::text[]))
    WHERE "actionId" = ${actionId}::uuid`;
  await db.timedRevert.deleteMany({ where: { actionId, nodes: { isEmpty: true } } });
}

/** A kept change ends the trials whose fields it has all set: that is how one is rolled out. */
export async function stopTrialsOf(
  services: Services,
  app: string,
  kept: SettingChange,
  nodes: string[],
): Promise<void> {
  for (const { actionId } of await services.db.timedRevert.findMany({ where: { app } })) {
    const tried = (await findEntry(services, app, actionId)).map(({ setting }) => setting).unwrapOr(undefined);
    if (tried?.subject === kept.subject && Object.keys(tried.values).every((field) => field in kept.values))
      await stopTimer(services, actionId, nodes);
  }
}
