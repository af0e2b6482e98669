import type { Job } from "../feature";
import { loadNodes } from "../fleet/load";
import { groupBy } from "../values/collections";
import { allFindings } from "./gather";

/** Dismissing an outage must not silence the next one, so the dismissal of a critical finding ends with the finding. */
export const lapsingDismissals: Job = {
  name: "Ending dismissals",
  everyMs: 5_000,
  async run(services) {
    const { db } = services;
    const dismissals = await db.dismissal.findMany({ where: { severity: "critical" } });
    for (const [{ app }] of groupBy(dismissals, ({ app }) => app)) {
      const since = new Date();
      const nodes = await loadNodes(services, app);
      if (nodes.some(({ status }) => status === "pending")) continue;
      const present = nodes.length > 0 ? (await allFindings(services, nodes)).map(({ id }) => id) : [];
      await db.dismissal.deleteMany({
        where: { app, severity: "critical", findingId: { notIn: present }, at: { lte: since } },
      });
    }
  },
};
