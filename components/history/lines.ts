import type { ChartLine } from "@/components/ui/chart-data";
import { groupBy, sum } from "@/lib/base/values/collections";
import type { History } from "@/lib/engine/history/endpoints";

/** How the series of a history become the lines of a chart. */
export interface LineOptions {
  series: string[];
  /** Makes one value of the series' values at one step. By default it is their sum. */
  combine?: ((values: number[]) => number | null) | undefined;
  /** Draws each step's highest value instead of its mean, where a short spike is the thing to see. */
  peaks?: boolean;
  /** Draws a line for each group of series, over all nodes, instead of one for each node. */
  groups?: { name: string; series: string[] }[];
  /** Nodes that this gives the same name share a line, of their means. */
  lineOf?(node: string): string;
  /** With `groups`: the nodes report one shared value, which must not be added up. */
  sameOnAllNodes?: boolean;
  /** Averages each series over this long before each step, for events too rare to have a rate from poll to poll. */
  overMs?: number | undefined;
}

export function linesOf(history: History, options: LineOptions): ChartLine[] {
  return (options.groups ? groupLines : nodeLines)(averaged(history, options.overMs), options);
}

function averaged(history: History, overMs = 0): History {
  const span = Math.round(overMs / history.stepMs);
  if (span <= 1) return history;
  const trailing = (means: (number | null)[]): (number | null)[] =>
    means.map((mean, step) => {
      const present = means.slice(Math.max(0, step + 1 - span), step + 1).filter((value) => value !== null);
      return mean === null ? null : total(present) / present.length;
    });
  return { ...history, series: history.series.map((line) => ({ ...line, means: trailing(line.means) })) };
}

function total(values: number[]): number {
  return sum(values, (value) => value);
}

function nodeLines(
  history: History,
  { series: keys, combine = total, peaks, lineOf = String }: LineOptions,
): ChartLine[] {
  const lines = groupBy(history.series, ({ node }) => lineOf(node));
  // Colours go by age, so that a node keeps its own when another joins or retires.
  const oldestFirst = lines.toSorted(([one], [other]) => one.joinedAt - other.joinedAt);
  return lines.map((ofLine) => {
    const columns = keys.map((key) =>
      ofLine.filter((line) => line.key === key).map((line) => line[peaks ? "peaks" : "means"]),
    );
    const values = Array.from({ length: history.steps }, (_, step) => {
      const means = columns.flatMap((ofNodes) => {
        const present = ofNodes.flatMap((column) => column[step] ?? []);
        return present.length > 0 ? total(present) / present.length : [];
      });
      return means.length === keys.length ? combine(means) : null;
    });
    const retired = ofLine.every((line) => line.retired);
    return { name: lineOf(ofLine[0].node), color: oldestFirst.indexOf(ofLine), retired, values };
  });
}

function groupLines(history: History, { groups = [], sameOnAllNodes, combine = total }: LineOptions): ChartLine[] {
  return groups.map(({ name, series: keys }, color) => {
    const byKey = groupBy(
      history.series.filter(({ key }) => keys.includes(key)),
      ({ key }) => key,
    );
    const values = Array.from({ length: history.steps }, (_, step) => {
      const present = byKey.flatMap((nodes) =>
        nodes.flatMap(({ means }) => means[step] ?? []).slice(0, sameOnAllNodes ? 1 : undefined),
      );
      return present.length > 0 ? combine(present) : null;
    });
    return { name, color, values };
  });
}
