import { Lifetime } from "../../../cli/system/lifetime";
import { installation } from "../../support/beandeck";
import { test as base } from "../../support/fixtures";
import { SECRETS, startSurroundings } from "./surroundings";

/** `newSite` gives an empty installation, which is removed before its `surroundings` stop. */
export const test = base.extend({
  surroundings: async ({ browserName: _ }, use) => {
    const lifetime = new Lifetime();
    try {
      await use(await startSurroundings(lifetime));
    } finally {
      await lifetime.end();
    }
  },
  newSite: async ({ surroundings: _ }, use) => {
    const sites = [];
    await use(async (variables) => {
      sites.push(await installation({ JOLOKIA_PASSWORD: SECRETS.agent, ...variables }));
      return sites.at(-1);
    });
    for (const site of sites) await site.remove();
  },
});
