import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RuleInput } from "@/lib/services/alerts/rule";
import { definedFindingKinds } from "@/lib/services/findings/kinds";
import { actions } from "./features";

const refusalOf = (finding: string) => RuleInput.safeParse({ name: "Rule", finding }).error?.issues[0].message;

test.each(["cache.too-small", " Cache.Stale ", "setting.drifted", "tokens.*", "*"])("a rule can watch %j", (finding) =>
  expect(refusalOf(finding)).toBeUndefined(),
);

test.each([
  [
    "pool.saturate",
    "There are pool.long-held, pool.nodes-disagree, pool.over-database-limit, pool.saturated, pool.too-large, pool.worse-since-deployment and pool.*",
  ],
  [
    "pool",
    "There are pool.long-held, pool.nodes-disagree, pool.over-database-limit, pool.saturated, pool.too-large, pool.worse-since-deployment and pool.*",
  ],
  [
    "pool.sat*",
    "There are pool.long-held, pool.nodes-disagree, pool.over-database-limit, pool.saturated, pool.too-large, pool.worse-since-deployment and pool.*",
  ],
  ["token.*", "There are cache.*, node.*, notification.*, pool.*, query.*, setting.*, tokens.* and unit.*"],
])("a rule on %j is refused with what there is", (finding, choices) =>
  expect(refusalOf(finding)).toBe(`"${finding}" is not a kind of finding. ${choices}`),
);

test("the kinds that a rule can watch are those that the source raises", () => {
  const lib = join(import.meta.dirname, "..");
  const actionKinds = actions.map(({ kind }) => kind);
  const raised = readdirSync(lib, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .map((file) => readFileSync(join(lib, file), "utf8"))
    .filter((source) => /\bevidence\b/.test(source))
    .flatMap((source) => [...source.matchAll(/\bkind: "([a-z-]+\.[a-z-]+)"/g)].map(([, kind]) => kind))
    .filter((kind) => !actionKinds.includes(kind));
  const namedAfterAState = ["setting.drifted", "setting.held-back", "setting.refused"];
  expect(definedFindingKinds()).toEqual([...new Set([...raised, ...namedAfterAState])].sort());
});
