import { beforeEach, vi } from "vitest";
import { actionEndpoint } from "../../lib/engine/actions/endpoint";
import { collectNow } from "../../lib/engine/collector/collector";
import { connect } from "../../lib/engine/fleet/connect";
import { overrideExpiry } from "../../lib/services/desired-settings/expiry";
import { reconciler } from "../../lib/services/desired-settings/reconciler";
import { stagedConsole } from "./staged-console";
import { adjustOven, connectToOven, ovenReadings, ovens, setOven, startOven } from "./staged-ovens";

/** A staged console whose app has the ovens a and b. The test file must mock the collector's and `connect`'s modules. */
export function stagedSettings() {
  const stage = stagedConsole();
  const coreEndpoints = stage.endpoints;
  stage.endpoints = () => [...coreEndpoints(), actionEndpoint(stage.services.actions)];
  const bakery = {
    stage,
    app: "bakery",
    poll: () => stage.poll(ovenReadings()),
    act: (body, role?) => stage.call("POST", `/apps/${bakery.app}/actions`, { kind: "oven.set", ...body }, role),
    revert: ({ id }, rest = {}) => bakery.act({ kind: "action.revert", id, ...rest }),
    list: async (path) => (await stage.call("GET", `/apps/${bakery.app}/${path}`)).items,
    values: (field) => [...ovens.values()].map(({ values }) => values[field]),
    /** Time passes, the nodes are polled, and the background jobs run. */
    async settle(ms = 10) {
      stage.wait(ms);
      await bakery.poll();
      await reconciler.run(stage.services);
      await overrideExpiry.run(stage.services);
      stage.wait(1);
      await bakery.poll();
      await reconciler.run(stage.services);
    },
    async reset() {
      await stage.clear();
      bakery.app = "bakery";
      ovens.clear();
      for (const url of ["a", "b"]) startOven(url);
      await bakery.poll();
    },
  };
  beforeEach(async () => {
    vi.mocked(connect).mockImplementation(connectToOven);
    vi.mocked(collectNow).mockImplementation(bakery.poll);
    stage.services.actions = [setOven, adjustOven];
    await bakery.reset();
  });
  return bakery;
}
