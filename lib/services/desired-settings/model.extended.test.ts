import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { OVEN_DEFAULTS, ovens, startOven } from "@/e2e/support/staged-ovens";
import { stagedSettings } from "@/e2e/support/staged-settings";

vi.mock("@/lib/engine/collector/collector");
vi.mock("@/lib/engine/fleet/connect", { spy: true });

const bakery = stagedSettings();
const { act, revert, list, settle, stage } = bakery;

const FIELDS = ["heat", "fan"];
const NODES = ["a", "b"];
const node = fc.constantFrom(...NODES);
const fields = fc.subarray(FIELDS, { minLength: 1 });
const step = (type, rest = {}) => fc.record({ type: fc.constant(type), ...rest });
const STEP = fc.oneof(
  { weight: 3, arbitrary: step("keep", { fields }) },
  { weight: 2, arbitrary: step("forNow", { fields, node }) },
  { weight: 3, arbitrary: step("trial", { fields, node, seconds: fc.constantFrom(15, 45) }) },
  { weight: 3, arbitrary: step("revert", { back: fc.nat(2) }) },
  { weight: 2, arbitrary: step("wait") },
  step("extend"),
  step("rollOut"),
  step("restart", { node }),
  step("outside", { node, field: fc.constantFrom(...FIELDS) }),
  step("disconnect", { node }),
);

/**
 * What an admin expects, written without the console's code: each node has the newest change that is still in force. Every
 * change has values of its own, so a value tells which change it came from.
 */
class Expectation {
  changes = [];
  outside = { a: {}, b: {} };

  add(change) {
    for (const field of Object.keys(change.values)) {
      for (const name of change.kept ? NODES : [change.node]) {
        // A later change ends a trial on its field for good, and overwrites an outside change.
        for (const trial of this.changes.filter(({ until, node }) => until && node === name))
          delete trial.values[field];
        if (field in this.outside[name] && this.kept()[field] === undefined)
          this.#insertOutside(name, field, this.outside[name][field]);
        delete this.outside[name][field];
      }
    }
    this.changes.push(change);
  }

  /** An outside change to a field that is not kept replaces all that the console had done to it on that node. */
  #insertOutside(name, field, value) {
    for (const change of this.changes.filter(({ node }) => node === name)) delete change.values[field];
    this.changes.unshift({ node: name, values: { [field]: value } });
  }

  remove(matches) {
    this.changes = this.changes.filter((change) => !matches(change));
  }

  kept() {
    return Object.assign({}, ...this.changes.filter(({ kept }) => kept).map(({ values }) => values));
  }

  on(name) {
    const own = this.changes.filter(({ kept, node }) => kept || node === name).map(({ values }) => values);
    return Object.assign({ ...OVEN_DEFAULTS }, ...own, this.outside[name]);
  }

  /** A change can be reverted while nothing later, apart from a trial, has set one of its fields. */
  canRevert(change) {
    const later = this.changes.slice(this.changes.indexOf(change) + 1);
    const above = later.filter(({ kept, node, until }) => !until && (kept || node === change.node));
    const isHidden = (field) =>
      above.some(({ values }) => field in values) || NODES.some((name) => field in this.outside[name]);
    return change.id && Object.keys(change.values).length > 0 && !Object.keys(change.values).some(isHidden);
  }

  trials() {
    return this.changes.filter(({ until, values }) => until && Object.keys(values).length > 0);
  }
}

async function play(steps) {
  await bakery.reset();
  const expected = new Expectation();
  let counter = 1_000;
  const fresh = (names) => Object.fromEntries(names.map((name) => [name, ++counter]));
  const isUp = (name) => !ovens.get(name).down;

  async function change(values, { node, seconds }) {
    if (node && !isUp(node)) return;
    const request = node ? { nodes: [node], keep: false, revertAfter: seconds && `${seconds}s` } : { keep: true };
    const { id } = await act({ ...values, ...request });
    expected.add({ id, values: { ...values }, kept: !node, node, until: seconds && stage.now + seconds * 1_000 });
  }

  const moves = {
    keep: ({ fields }) => change(fresh(fields), {}),
    forNow: ({ fields, node }) => change(fresh(fields), { node }),
    trial: ({ fields, node, seconds }) => change(fresh(fields), { node, seconds }),
    async extend() {
      const [timer] = await list("timed-reverts");
      if (timer && !timer.nodes.some((name) => Object.keys(expected.outside[name]).length > 0))
        await change(timer.setting.values, { node: timer.nodes[0], seconds: 75 });
    },
    async rollOut() {
      const [timer] = await list("timed-reverts");
      if (timer) await change(timer.setting.values, {});
    },
    async revert({ back }) {
      const target = expected.changes
        .filter((each) => expected.canRevert(each) && (each.kept || isUp(each.node)))
        .at(-1 - back);
      if (!target) return;
      expect((await revert(target)).results.map(({ outcome }) => outcome)).toContain("applied");
      expected.remove((each) => each === target);
    },
    wait: () => stage.wait(30_000),
    restart({ node }) {
      startOven(node);
      expected.remove((each) => each.node === node);
      expected.outside[node] = {};
    },
    outside({ node, field }) {
      if (!NODES.every(isUp)) return;
      ovens.get(node).values[field] = ++counter;
      expected.outside[node][field] = counter;
    },
    disconnect({ node }) {
      const hasOutside = Object.keys(expected.outside[node]).length > 0;
      ovens.get(node).down = NODES.every(isUp) && !hasOutside;
    },
  };

  async function check() {
    // Long enough for the revert that a node missed to be tried again.
    await settle(NODES.every(isUp) ? 5_001 : 1);
    expected.remove(({ until, node }) => until <= stage.now && isUp(node));
    const [setting] = await list("settings");
    expect(setting?.values ?? {}).toEqual(expected.kept());
    for (const name of NODES.filter(isUp)) {
      const { values } = ovens.get(name);
      expect(values, name).toEqual(expected.on(name));
      const shown = setting?.nodes.find(({ node }) => node === name);
      if (!shown) continue;
      expect(values).toMatchObject(shown.values);
      const isDrifted = Object.keys(expected.outside[name]).some((field) => field in setting.values);
      const isKept = Object.keys(setting.values).every((field) => values[field] === setting.values[field]);
      const isOnTrial = expected.trials().some(({ node }) => node === name);
      expect(shown.state, name).toBe(isDrifted ? "drifted" : isKept && !isOnTrial ? "in-place" : "temporary");
    }
    const timers = (await list("timed-reverts")).map(({ id, setting }) => [id, setting.values]);
    expect(Object.fromEntries(timers)).toEqual(
      Object.fromEntries(expected.trials().map(({ id, values }) => [id, values])),
    );
  }

  for (const each of steps) {
    await moves[each.type](each);
    await check();
  }
  for (const oven of ovens.values()) oven.down = false;
  await check();
}

test("after any run of changes, restarts and outages, the nodes hold what the page says and what an admin expects", async () => {
  // A run takes a second or two. After changing the model, ask for more.
  const numRuns = Number(process.env.BEANDECK_MODEL_RUNS ?? 12);
  await fc.assert(fc.asyncProperty(fc.array(STEP, { minLength: 12, maxLength: 16 }), play), {
    seed: 19,
    numRuns,
    endOnFailure: true,
  });
}, 1_200_000);
