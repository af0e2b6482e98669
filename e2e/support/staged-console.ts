import { afterAll, afterEach, beforeAll, beforeEach, vi } from "vitest";
import { withConnection } from "../../cli/database/connect";
import { migrate } from "../../cli/database/migrate";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { openDatabase } from "../../lib/base/db/client";
import { Vault } from "../../lib/base/vault";
import { dispatch } from "../../lib/engine/api/dispatch";
import { ChangeBus } from "../../lib/engine/contracts/change-bus";
import { PostgresHistory } from "../../lib/engine/history/postgres-store";
import { counter, gauge, samplesOf } from "../../lib/engine/readings/metric";
import { pack } from "../../lib/engine/readings/packing";
import { ReadingStore } from "../../lib/engine/readings/reading-store";
import { coreEndpoints } from "../../lib/server/endpoints";
import { deliverAlerts } from "../../lib/services/alerts/deliver";
import { evaluateAlerts } from "../../lib/services/alerts/evaluate";
import { desiredSettingHooks } from "../../lib/services/desired-settings/hooks";
import { Findings } from "../../lib/services/findings/findings";
import { defineFindingKinds } from "../../lib/services/findings/kinds";
import { nodeFindings } from "../../lib/services/findings/nodes";

export const POLL_MS = 5_000;

const METRICS = { heat: gauge("oven_heat", "Heat"), loaves: counter("oven_loaves_total", "Loaves") };
export const OVEN_PROBE = {
  name: "oven",
  title: "Ovens",
  samples: ({ heat = null, loaves = null }) => samplesOf(METRICS, { heat, loaves }, { oven: "left" }),
};

defineFindingKinds("oven", ["smoke"]);

export const SMOKE_RULE = { name: "Smoke", finding: "oven.smoke", for: "10s", resolveAfter: "5s" };

/** This finding names no node, like most of the real ones. */
const detectSmoke = (nodes) =>
  nodes
    .map((node) => node.read(OVEN_PROBE))
    .filter(({ state, value }) => state === "fresh" && value.smoke)
    .map(({ value }) => ({
      kind: "oven.smoke",
      severity: "warning",
      title: value.smoke,
      evidence: "It smells.",
      subject: { oven: "left" },
    }));

/** For vitest: the console's services and API on a real PostgreSQL, with a clock and polls that the test moves. */
export function stagedConsole() {
  let postgres;
  let url;
  const opened = [];
  const clock = () => stage.now;

  const stage = {
    now: 0,
    services: undefined,
    detectors: [],
    findings: (services = stage.services) => new Findings(services, stage.detectors),
    endpoints: () => coreEndpoints(stage.findings()),
    /** Another console on the same database, which shares no memory with the first. */
    open(secret = "s".repeat(32)) {
      const db = openDatabase(url);
      opened.push(db);
      const settings = { pollMs: POLL_MS, url: "http://console.test" };
      const history = new PostgresHistory(db);
      const readings = new ReadingStore(db);
      return {
        settings,
        db,
        readings,
        history,
        probes: [OVEN_PROBE],
        actions: [],
        actionHooks: desiredSettingHooks,
        vault: new Vault(secret),
        changes: new ChangeBus(),
      };
    },
    wait(ms) {
      stage.now += ms;
      vi.setSystemTime(stage.now);
    },
    request(method, path, body?, role = "admin", apps = []) {
      const identify = async () => ({ userId: "1", email: `${role}@example.test`, grants: [{ role, apps }] });
      const request = new Request(`http://console.test${path}`, { method, body: body && JSON.stringify(body) });
      const api = { services: stage.services, endpoints: stage.endpoints(), identify };
      return dispatch(api, request, new URL(request.url).pathname);
    },
    async call(...args) {
      const response = await stage.request(...args);
      return { status: response.status, ...(await response.json()) };
    },
    /** Stores a poll of each node that is named: its reading, "down" or "unreadable". */
    async poll(readings) {
      const { db } = stage.services;
      for (const [name, value] of Object.entries(readings)) {
        const create = { app: "bakery", name, url: name, state: { create: {} } };
        const { id } = await db.node.upsert({ where: { url: name }, create, update: {} });
        const oven =
          value === "unreadable"
            ? { problem: { unsupported: false, reason: "Refused." } }
            : { last: { value, at: stage.now } };
        const life = value.startedAt ? { life: { last: { value: String(value.startedAt), at: stage.now } } } : {};
        const readings = pack({ oven, ...life }).bytes;
        const answered = { problem: null, readings, version: { increment: 1 }, answeredAt: new Date(stage.now) };
        const data = value === "down" ? { problem: "Nothing listens." } : answered;
        await db.nodeState.update({ where: { nodeId: id }, data: { ...data, polledAt: new Date(stage.now) } });
      }
    },
    async clear() {
      const alerts = ["Alert", "AlertRule", "AlertChannel", "AlertRound", "InstalledDefault", "Silence"];
      const tables = [
        ...["Node", "RetiredNode", "EndedJvm", "Deployment", "Sample"],
        ...alerts,
        "Dismissal",
        "OpenStep",
        "DesiredSetting",
        "AppPolicy",
        "FormerAppName",
        "Discovery",
      ];
      const deletes = tables.map((table) => `DELETE FROM "${table}";`);
      // As a superuser, past the triggers that guard the audit log.
      const clearAudit = 'SET session_replication_role = replica; DELETE FROM "AuditRow"; DELETE FROM "AuditLink"';
      await withConnection(url, (client) => client.query(deletes.join("") + clearAudit));
    },
    deliver: (services = stage.services) => deliverAlerts(services, clock),
    evaluate: (services = stage.services) => evaluateAlerts(services, stage.findings(services), clock),
    /** So many times: a poll's time passes, the nodes are polled, and alerts are evaluated and delivered. */
    async run(polls, readings) {
      for (let done = 0; done < polls; done++) {
        stage.wait(POLL_MS);
        await stage.poll(readings);
        await stage.evaluate();
        await stage.deliver();
      }
    },
  };

  beforeAll(async () => {
    postgres = await startThrowawayPostgres();
    url = await postgres.database("staged");
    await migrate(url);
  }, 120_000);
  beforeEach(async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    stage.now = Date.now();
    stage.services = stage.open();
    stage.detectors = [nodeFindings, detectSmoke];
    await stage.clear();
  });
  afterEach(async () => {
    vi.useRealTimers();
    await Promise.all(opened.splice(0).map((db) => db.$disconnect()));
  });
  afterAll(() => postgres.stop());
  return stage;
}
