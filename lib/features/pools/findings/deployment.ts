import { formatCount } from "@/lib/base/values/words";
import { type Means, sinceDeployment } from "@/lib/services/deployments/compare";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { USAGE_METRICS } from "../metrics";

defineFindingKinds("pool", ["worse-since-deployment"]);

type Usage = Means<"timeouts" | "waitP99">;

/** A figure is clearly worse when it has grown by this factor, and by an amount that a user could notice. */
const MIN_FACTOR = 2;
const MIN_LONGER_MS = 20;
const MIN_MORE_TIMEOUTS_PER_HOUR = 30;

export const poolDeploymentFindings = sinceDeployment({
  metrics: { timeouts: USAGE_METRICS.timeouts, waitP99: USAGE_METRICS.waitP99 },
  judge(before, after, { pool }) {
    const evidence = [...longerWaits(before, after), ...moreTimeouts(before, after)].join(" ");
    if (!evidence) return undefined;
    return {
      kind: "pool.worse-since-deployment",
      severity: "warning",
      title: `The pool ${pool} is slower to give connections since the deployment`,
      evidence,
    };
  },
});

function longerWaits(before: Usage, after: Usage): string[] {
  if (before.waitP99 === undefined || after.waitP99 === undefined) return [];
  const [was, is] = [before.waitP99 * 1000, after.waitP99 * 1000];
  if (!isClearlyMore(was, is, MIN_LONGER_MS)) return [];
  return [`The 99th percentile of the wait averaged ${whole(was)} ms before the deployment, and ${whole(is)} ms now.`];
}

function moreTimeouts(before: Usage, after: Usage): string[] {
  if (before.timeouts === undefined || after.timeouts === undefined) return [];
  const [was, is] = [before.timeouts * 3600, after.timeouts * 3600];
  if (!isClearlyMore(was, is, MIN_MORE_TIMEOUTS_PER_HOUR)) return [];
  return [`A node had ${whole(was)} time-outs an hour before the deployment, and has ${whole(is)} now.`];
}

function isClearlyMore(was: number, is: number, least: number): boolean {
  return is >= MIN_FACTOR * was && is - was >= least;
}

function whole(value: number): string {
  return formatCount(Math.round(value));
}
