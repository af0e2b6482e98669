interface Api {
  get(path: string): Promise<Record<string, unknown>>;
}

const AUDIT = "/audit?limit=500";

/** The routes that show what is stored. */
const PATHS = [
  ...["/nodes", "/discoveries", "/users", "/api-tokens", AUDIT],
  ...["/alert-rules", "/alert-channels", "/silences", "/alerts?state=resolved"],
  ...["settings", "pins", "check-schedules", "timed-reverts"].map(inShop),
  ...["caches", "query-caches", "pools", "units", "runtime", "notifications/events"].map(inShop),
  ...["/apps/auth/token-activity", "/apps/billing/findings?dismissed=true"],
];

/** These describe the present moment, or are wording that a later release is free to improve. */
const PASSING_FIELDS = ["status", "problem", "waiting", "sources", "title", "detail", "evidence", "persistenceXml"];
const TIME = /^\d{4}-\d\d-\d\dT/;

const SERIES = 'cache_hits_total{entity="Review",unit="shop"}';

/** One range for each resolution in which history is stored. */
const RANGES = ["6h", "24h", "30d"];

function inShop(path: string): string {
  return `/apps/shop/${path}`;
}

export async function readAnswers(api: Api, paths: string[] = PATHS): Promise<Record<string, unknown>> {
  const answers: Record<string, unknown> = {};
  for (const path of paths) answers[path] = await api.get(path);
  return answers;
}

/** Times are left out too, because the tests move them. The audit log is kept whole. */
export function storedPartOf(answers: Record<string, unknown>): Record<string, unknown> {
  const keep = (name: string, value: unknown): unknown =>
    PASSING_FIELDS.includes(name) || (typeof value === "string" && TIME.test(value)) ? undefined : value;
  return { ...JSON.parse(JSON.stringify(answers, keep)), [AUDIT]: answers[AUDIT] };
}

/** The highest value of one series on each node, which does not depend on where the steps of a chart fall. */
export async function readHistoryPeaks(api: Api): Promise<Record<string, number>> {
  const highest: Record<string, number> = {};
  for (const range of RANGES) {
    const { series } = await api.get(inShop(`history?range=${range}&series=${encodeURIComponent(SERIES)}`));
    for (const { node, peaks } of series as { node: string; peaks: (number | null)[] }[]) {
      highest[`${node} over ${range}`] = Math.max(...peaks.map(Number));
    }
  }
  return highest;
}
