import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import manifest from "@/package.json" with { type: "json" };
import type { Services } from "./services";

const PREFIX = "beandeck_console_";
const SECONDS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Gauges that are named like counters, which `promtool check metrics` refuses. */
const MISNAMED = ["handles", "requests", "resources"].map((what) => `nodejs_active_${what}_total`);

const registry = new Registry();
const registers = [registry];

function ownGauge<Label extends string>(name: string, help: string, ...labelNames: Label[]): Gauge<Label> {
  return new Gauge({ name: PREFIX + name, help, labelNames, registers });
}

export const pollSeconds = new Histogram({
  name: `${PREFIX}poll_duration_seconds`,
  help: "Polls by this console, from asking the node to storing its answer",
  labelNames: ["outcome"],
  buckets: SECONDS,
  registers,
});

export const requestSeconds = new Histogram({
  name: `${PREFIX}request_duration_seconds`,
  help: "API requests, until the answer begins",
  labelNames: ["status"],
  buckets: SECONDS,
  registers,
});

export const pollsDropped = new Counter({
  name: `${PREFIX}history_polls_dropped_total`,
  help: "Polls that never reached the remote history store: it rejected them, or was unavailable for longer than the buffer",
  labelNames: ["cause"],
  registers,
});

const info = ownGauge("info", "Always 1, with the console's version", "version");
const replicas = ownGauge("replicas", "Consoles that run on this database");
const streams = ownGauge("streams", "Open streams of live updates");
const databaseBytes = ownGauge("database_bytes", "The size of the console's database");
const openSteps = ownGauge("open_steps", "Parts of actions whose outcome is not yet known");
const alertsFiring = ownGauge("alerts_firing", "Alerts that are firing");
const messagesWaiting = ownGauge("alert_messages_waiting", "Alert messages that have yet to be delivered");

/** The console's own metrics, in Prometheus's text format. */
export async function ownMetrics({ db, changes }: Services): Promise<string> {
  // Not on import, because this starts samplers that only a running console should pay for.
  if (!registry.getSingleMetric("process_start_time_seconds")) {
    collectDefaultMetrics({ register: registry });
    for (const name of MISNAMED) registry.removeSingleMetric(name);
  }
  info.set({ version: manifest.version }, 1);
  replicas.set(await db.replica.count());
  streams.set(changes.streamCount);
  openSteps.set(await db.openStep.count());
  alertsFiring.set(await db.alert.count({ where: { state: "firing" } }));
  messagesWaiting.set(await db.alertDelivery.count({ where: { state: "waiting" } }));
  const [size] = await db.$queryRaw<[{ bytes: bigint }]>`SELECT pg_database_size(current_database()) AS bytes`;
  databaseBytes.set(Number(size.bytes));
  return registry.metrics();
}
