import type { Command } from "commander";
import type { ActionRequest } from "../../lib/api";
import { distinct } from "../../lib/base/values/collections";
import { REVERT_ACTION } from "../../lib/engine/actions/request";
import type { Values } from "../../lib/engine/contracts/action";
import type { ActionResult, NodeResult } from "../../lib/engine/contracts/action-result";
import { formatValue } from "../../lib/engine/contracts/values";
import type { ColumnValue, EntryValues } from "../../lib/features/caches/actions/reveal";
import { actions } from "../../lib/server/features";
import { type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { flagsFor } from "../api/flags";
import { formatTable, printable, printJson } from "../api/print";
import { runTask } from "../system/lifetime";

const NOT_ALL_APPLIED = 2;

const EXAMPLES = [
  "cache.configure shop --entity Review --size 5k --dry-run",
  "cache.configure shop --entity Review --type soft_weak --node shop-1 --revert-after 15m",
  "cache.verify shop --entity Coupon --repair",
  "cache.refresh shop --entity Coupon --id 1",
  "pool.resize shop --pool shop --max 20 --just-for-now",
  'token.revoke auth --subject buyer1 --end-sessions --reason "Lost laptop"',
  "action.revert shop --id 0b5c1a52-7f0e-4c1b-9a57-3d2f6c8e4b10",
];

interface Options extends ConsoleOptions {
  json?: true;
  node?: string[];
  dryRun?: true;
  justForNow?: true;
  idempotencyKey?: string;
}

/** One subcommand for each action, with flags from its schema. */
export function addRunCommand(program: Command): void {
  const run = program.command("run").description("run an action on an app's nodes").addHelpText("after", helpFor(""));
  for (const action of [...actions, REVERT_ACTION]) {
    const command = run.command(action.kind).description(action.summary).argument("<app>");
    for (const option of flagsFor(action.input)) command.addOption(option);
    command
      .option("--dry-run", "show what it would do on each node")
      .option("--node <name>", "only this node; may be repeated", (name, names: string[] = []) => [...names, name])
      .option("--reason <text>", "for the audit log");
    if ("inverse" in action)
      command.option("--revert-after <duration>", "revert it automatically after this long, such as 15m");
    if ("desiredState" in action) command.option("--just-for-now", "do not keep it as the app's desired setting");
    withConsoleOptions(command)
      .option("--idempotency-key <key>", "a second run with this key repeats the answer, not the action")
      .option("--json", "print the API's answer")
      .addHelpText("after", helpFor(action.kind))
      .action((app: string, options: Options) => runTask(() => runAction(action.kind, app, options)));
  }
}

function helpFor(kind: string): string {
  const examples = EXAMPLES.filter((example) => example.startsWith(kind)).map(
    (example) => `\n  beandeck run ${example}`,
  );
  const status = `It exits with 0 when every node applied it or, in a dry run, could; else with ${NOT_ALL_APPLIED}, or 1 if it was not run.`;
  return `\n${status}${examples.length > 0 ? `\n\nExamples:${examples.join("")}` : ""}`;
}

async function runAction(kind: string, app: string, options: Options): Promise<void> {
  const { url, json, node: nodes, justForNow, idempotencyKey, ...input } = options;
  const body = { kind, ...input, nodes, keep: justForNow ? false : undefined } as ActionRequest;
  const headers: Record<string, string> =
    idempotencyKey === undefined ? {} : { "idempotency-key": encodeURIComponent(idempotencyKey) };
  const answer = await callConsole(findConsole({ url }), "POST /apps/{app}/actions", { app, body }, headers);
  if (json) printJson(answer);
  else console.log(report(answer));
  if (answer.results.some(({ outcome }) => outcome !== "applied" && outcome !== "ready"))
    process.exitCode = NOT_ALL_APPLIED;
}

function report({ id, title, kept, revertible, results }: ActionResult): string {
  const table = formatTable(results, [
    { header: "node", cell: ({ node }) => node },
    { header: "outcome", cell: ({ outcome }) => outcome },
    {
      header: "detail",
      cell: (result) => [changeOf(result), findsOf(result), result.reason].filter(Boolean).join(". "),
    },
  ]);
  const applied = results.some(({ outcome }) => outcome === "applied");
  const notes = [
    ...distinct(results.flatMap(({ risks = [] }) => risks)).map((risk) => `Risk: ${risk}`),
    ...distinct(results.flatMap(({ effects = [] }) => effects)),
    ...(kept && applied
      ? [revertible ? "It is kept as the app's desired setting." : "The app's desired setting is as it was before."]
      : []),
    id === null ? "This was a dry run: nothing has changed." : `Audit entry ${id}`,
  ];
  return [printable(title), "", table, ...results.flatMap(revealedBy), "", ...notes.map(printable)].join("\n");
}

/** The values of a cache entry, which are too many for a cell. */
function revealedBy(result: NodeResult): string[] {
  const { columns } = result as Partial<EntryValues>;
  if (!columns) return [];
  const stored = columns.some((column) => column.stored !== null);
  return [
    "",
    formatTable(columns, [
      { header: `field on ${result.node}`, cell: ({ column }) => column },
      { header: "in the cache", cell: ({ cached }) => cached },
      ...(stored ? [{ header: "in the database", cell: (column: ColumnValue) => column.stored }] : []),
    ]),
  ];
}

function changeOf({ before = {}, after = {} }: NodeResult): string {
  const was = (name: string, value: Values[string]): string =>
    name in before && before[name] !== value ? `${formatValue(before[name])} -> ` : "";
  return Object.entries(after)
    .map(([name, value]) => `${name} ${was(name, value)}${formatValue(value)}`)
    .join(", ");
}

const COMMON_FIELDS = [
  "node",
  "outcome",
  "reason",
  "silent",
  "before",
  "after",
  "effects",
  "risks",
  "affected",
  "prediction",
];

/** What the action itself adds to a result, such as the stale ids of a check. */
function findsOf(result: NodeResult): string {
  return Object.entries(result)
    .filter(
      ([name, value]) =>
        !COMMON_FIELDS.includes(name) && name !== "columns" && value !== false && JSON.stringify(value) !== "[]",
    )
    .map(([name, value]) => `${name} ${JSON.stringify(value)}`)
    .join(", ");
}
