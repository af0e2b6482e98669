import { groupBy } from "@/lib/base/values/collections";
import type { Job } from "@/lib/engine/contracts/job";
import { loadNodes } from "@/lib/engine/fleet/load";
import type { Findings } from "./findings";

/** Dismissing an outage must not silence the next one, so the dismissal of a critical finding ends with the finding. */
export const expireDismissals = (findings: Findings): Job => ({
  name: "Ending dismissals",
  everyMs: 5_000,
  async run(services) {
    const { db } = services;
    const dismissals = await db.dismissal.findMany({ where: { severity: "critical" } });
    for (const [{ app }] of groupBy(dismissals, ({ app }) => app)) {
      const since = new Date();
      const nodes = await loadNodes(services, app);
      if (nodes.some(({ status }) => status === "pending")) continue;
      const present = nodes.length > 0 ? (await findings.all(nodes)).map(({ id }) => id) : [];
      await db.dismissal.deleteMany({
        where: { app, severity: "critical", findingId: { notIn: present }, at: { lte: since } },
      });
    }
  },
});
