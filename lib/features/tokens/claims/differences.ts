import { describeTokens, describeValue } from "./describe";
import type { Rule } from "./rule";

/** What becomes of one rule. */
export type RuleChange =
  | { kind: "added" | "removed"; rule: Rule }
  | { kind: "changed"; rule: Rule; previous: Rule }
  | { kind: "moved"; rule: Rule; follows: Rule | undefined };

/** Empty when both lists give every token the same claims for the same reasons. */
export function compareRules(before: readonly Rule[], after: readonly Rule[]): RuleChange[] {
  const origins = originsOf(before, after);
  const inOrder = longestAscending(origins.filter((origin) => origin >= 0));
  const present = after.flatMap((rule, index): RuleChange[] => {
    const origin = origins[index] ?? -1;
    const previous = before[origin];
    if (!previous) return [{ kind: "added", rule }];
    return [
      ...(keyOf(previous) === keyOf(rule) ? [] : [{ kind: "changed" as const, rule, previous }]),
      ...(inOrder.includes(origin) ? [] : [{ kind: "moved" as const, rule, follows: after[index - 1] }]),
    ];
  });
  const removed = before.filter((_, index) => !origins.includes(index));
  return [...present, ...removed.map((rule): RuleChange => ({ kind: "removed", rule }))];
}

/** The rest of a sentence that starts with the kind of change and the claim's name. */
export function detailOf(change: RuleChange): string {
  if (change.kind === "moved") return change.follows ? `now after ${change.follows.claim}` : "now first";
  const { rule } = change;
  if (change.kind !== "changed") return `${describeValue(rule)}, in ${describeTokens(rule)}`;
  const { previous } = change;
  return [
    valueKey(previous) !== valueKey(rule) && `from ${describeValue(previous)} to ${describeValue(rule)}`,
    tokensKey(previous) !== tokensKey(rule) && `from ${describeTokens(previous)} to ${describeTokens(rule)}`,
  ]
    .filter(Boolean)
    .join(", and ");
}

const VERBS = { added: "Adds", removed: "Removes", changed: "Changes", moved: "Moves" } as const;

export function describeChange(change: RuleChange): string {
  return `${VERBS[change.kind]} ${change.rule.claim}: ${detailOf(change)}.`;
}

/** For each rule of `after`, its index in `before` or -1. Rules have no ids, so the most alike are paired first. */
function originsOf(before: readonly Rule[], after: readonly Rule[]): number[] {
  const origins = after.map(() => -1);
  for (const likeness of [keyOf, tokensKey, valueKey, (): string => ""]) {
    for (const [index, rule] of after.entries()) {
      if (origins[index] !== -1) continue;
      origins[index] = before.findIndex(
        (old, origin) => old.claim === rule.claim && !origins.includes(origin) && likeness(old) === likeness(rule),
      );
    }
  }
  return origins;
}

/** The rules outside this are the fewest whose moving explains the new order. */
function longestAscending(numbers: number[]): number[] {
  const longest = (runs: number[][]): number[] =>
    runs.reduce((best, run) => (run.length > best.length ? run : best), []);
  const runs: number[][] = [];
  for (const number of numbers) runs.push([...longest(runs.filter((run) => (run.at(-1) ?? 0) < number)), number]);
  return longest(runs);
}

function keyOf(rule: Rule): string {
  return valueKey(rule) + tokensKey(rule);
}

function valueKey(rule: Rule): string {
  if (rule.from === "parameter") return JSON.stringify([rule.from, rule.parameter, rule.allowed ?? [], rule.pattern]);
  return JSON.stringify([rule.from, rule.from === "user" ? rule.attribute : rule.value]);
}

function tokensKey({ grants = [], clients = [], tokenTypes = [] }: Rule): string {
  return JSON.stringify([grants, clients, new Set(tokenTypes).size === 1 ? tokenTypes[0] : null]);
}
