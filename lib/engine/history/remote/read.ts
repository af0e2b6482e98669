import { err, ok, Result } from "neverthrow";
import { z } from "zod";
import { distinct, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { decodeJson } from "@/lib/base/values/decode";
import type { HistoryPoint, HistoryQuery } from "@/lib/engine/contracts/history-store";
import type { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import type { Labels } from "@/lib/engine/readings/metric";
import { post, type StoreFailure } from "./client";
import { byName, OWNER_LABELS, type Series, seriesOf } from "./series";

const Matrix = z.object({
  data: z.object({
    result: z.array(
      z.object({ metric: z.record(z.string(), z.string()), values: z.array(z.tuple([z.number(), z.string()])) }),
    ),
  }),
});
type Lines = z.infer<typeof Matrix>["data"]["result"];

type Wanted = Series & { key: string };

/** The times at which the store evaluates a query, and how long before each of them its step ends. */
interface Grid {
  start: number;
  end: number;
  stepMs: number;
  offsetMs: number;
}

/** Reads by PromQL, with two queries for each metric: its means and its peaks. */
export async function remoteRead(
  settings: RemoteSettings,
  query: HistoryQuery,
): Promise<Result<HistoryPoint[], StoreFailure>> {
  const wanted = distinct(query.keys).map((key) => ({ key, ...seriesOf(key) }));
  const metrics = groupBy(wanted, ({ name }) => name).map((series) => readMetric(settings, query, series));
  return Result.combine(await Promise.all(metrics)).map((points) => points.flat());
}

async function readMetric(
  settings: RemoteSettings,
  query: HistoryQuery,
  wanted: NonEmpty<Wanted>,
): Promise<Result<HistoryPoint[], StoreFailure>> {
  const grid = gridOf(query);
  const offset = grid.offsetMs > 0 ? ` offset ${grid.offsetMs}ms` : "";
  const range = `${selectorOf(settings, query.nodeIds, wanted)}[${grid.stepMs}ms]${offset}`;
  // A node that was renamed has a series under each name.
  const answers = await Promise.all(
    ["avg", "max"].map((way) => queryRange(settings, grid, `${way} without (app, node) (${way}_over_time(${range}))`)),
  );
  const keys = new Map(wanted.map(({ key, labels }) => [identityOf(labels), key]));

  function cellsOf(lines: Lines): Map<string, Omit<HistoryPoint, "mean" | "peak"> & { value: number }> {
    const cells = lines.flatMap(({ metric, values }) => {
      const key = keys.get(identityOf(metric));
      if (key === undefined) return [];
      return values.map(([seconds, value]) => {
        const step = Math.round((seconds * 1000 - grid.start) / grid.stepMs);
        return { nodeId: Number(metric.node_id), key, step, value: Number(value) };
      });
    });
    return new Map(cells.map((cell) => [`${cell.nodeId} ${cell.step} ${cell.key}`, cell]));
  }

  return Result.combine(answers).map(([means = [], peaks = []]) => {
    const peakAt = cellsOf(peaks);
    return [...cellsOf(means)].map(([id, { value, ...cell }]) => ({
      ...cell,
      mean: value,
      peak: peakAt.get(id)?.value ?? value,
    }));
  });
}

/** Matches every combination of the wanted labels' values. What was not asked for is dropped from the answer. */
function selectorOf(settings: RemoteSettings, nodeIds: readonly number[], wanted: NonEmpty<Wanted>): string {
  const anyOf = (label: string, values: string[]): string =>
    `${label}=~${JSON.stringify(distinct(values).map(literally).join("|"))}`;
  const own = distinct(wanted.flatMap(({ labels }) => Object.keys(labels))).map((label) =>
    anyOf(
      label,
      wanted.map(({ labels }) => labels[label] ?? ""),
    ),
  );
  const owner = [anyOf("console", [settings.console]), anyOf("node_id", nodeIds.map(String))];
  return `{${[`__name__=${JSON.stringify(wanted[0].name)}`, ...owner, ...own].join(",")}}`;
}

function literally(text: string): string {
  return text.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&");
}

function identityOf(labels: Labels): string {
  const own = Object.entries(labels).filter(([label]) => label !== "__name__" && !OWNER_LABELS.includes(label));
  return JSON.stringify(own.sort(byName));
}

/**
 * PromQL looks back from a time and includes it, so a step is wanted at its last millisecond. Thanos's query frontend
 * rounds times down to a multiple of the step, so we ask at such multiples, and reach back from there with an offset.
 */
function gridOf({ from, to, stepMs }: HistoryQuery): Grid {
  const firstStepEnds = Math.floor(from) + stepMs - 1;
  const start = Math.ceil(firstStepEnds / stepMs) * stepMs;
  const steps = Math.ceil((to - from) / stepMs);
  return { start, end: start + (steps - 1) * stepMs, stepMs, offsetMs: start - firstStepEnds };
}

async function queryRange(
  settings: RemoteSettings,
  { start, end, stepMs }: Grid,
  promql: string,
): Promise<Result<Lines, StoreFailure>> {
  const form = new URLSearchParams({
    query: promql,
    start: new Date(start).toISOString(),
    end: new Date(end).toISOString(),
    step: `${stepMs}ms`,
    // VictoriaMetrics would otherwise move the steps to suit its cache.
    nocache: "1",
  });
  const answer = await post(settings, {
    url: `${settings.query.replace(/\/+$/, "")}/api/v1/query_range`,
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: form.toString(),
    timeoutMs: 10_000,
  });
  return answer.andThen((text) => {
    const lines = Matrix.safeParse(decodeJson(text)).data?.data.result;
    return lines ? ok(lines) : err({ reason: "The history store's answer is not PromQL's. Check `history.query`." });
  });
}
