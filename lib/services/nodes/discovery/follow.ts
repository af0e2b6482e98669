import type { Discovery } from "@/lib/base/db/generated/client";
import { listed } from "@/lib/base/values/words";
import { lockConsole } from "@/lib/engine/audit/console-change";
import type { Job } from "@/lib/engine/contracts/job";
import type { Services } from "@/lib/engine/contracts/services";
import { decryptAddress } from "@/lib/engine/fleet/connect";
import { lookUp } from "./lookup";
import { placeAll } from "./place";

const POLLS_PER_LOOKUP = 3;

/** Keeps each discovery's nodes in step with DNS. It adds and moves nodes; one that is missing retires once it is silent. */
export const discoverNodes: Job = {
  name: "Discovering nodes",
  everyMs: 1_000,
  async run(services) {
    const now = Date.now();
    // Moving the time is the claim: of several consoles, one finds it still due.
    const claimed = await services.db.discovery.updateManyAndReturn({
      where: { dueAt: { lte: new Date(now) } },
      data: { dueAt: new Date(now + POLLS_PER_LOOKUP * services.settings.pollMs) },
    });
    await Promise.all(claimed.map((discovery) => follow(services, discovery)));
  },
};

export async function follow({ db, vault, changes }: Services, discovery: Discovery): Promise<void> {
  const { id, revision, app } = discovery;
  const access = decryptAddress(vault, discovery).mapErr((cause) => `${cause} Edit the discovery and enter it again.`);
  const answer = await lookUp(discovery);
  const found = access.andThen((address) => answer.map((agents) => ({ address, agents })));

  await db.$transaction(async (tx) => {
    await lockConsole(tx);
    if (!(await tx.discovery.findUnique({ where: { id, revision } }))) return;
    if (found.isErr()) {
      await tx.discovery.update({ where: { id }, data: { resolvedAt: null, problem: found.error } });
      return;
    }
    const { address, agents } = found.value;
    const resolvedAt = new Date();
    const passedOver = await placeAll(tx, vault, discovery, address, agents, resolvedAt);
    const problem =
      agents.length === 0
        ? "The name has no records. The service has no ready pods, or this is not its full name."
        : passedOver.length > 0
          ? `Other nodes have the name or the address of ${listed(passedOver)}.`
          : null;
    await tx.discovery.update({ where: { id }, data: { resolvedAt, problem } });
  });
  changes.publish({ app });
}
