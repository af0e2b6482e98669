import type { Command } from "commander";
import type { ApiResponse } from "../../lib/api";
import { parseCount } from "../../lib/base/values/count";
import { formatCount, formatPercent } from "../../lib/base/values/words";
import type { Source } from "../../lib/engine/fleet/combine";
import { describeExpiry } from "../../lib/features/caches/model/expiry";
import { limitOf } from "../../lib/features/caches/model/limit";
import { knownEntries } from "../../lib/protocols/connector/unknown-fields";
import { type ConsoleAccess, type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { type Column, formatTable, printable, printJson } from "../api/print";
import { Failure } from "../system/failure";
import { runTask } from "../system/lifetime";

interface Options extends ConsoleOptions {
  json?: true;
}

interface Listed<Row> {
  items: Row[];
  sources?: Source[];
  nextCursor?: string | undefined;
}

type Token = ApiResponse<"GET /apps/{app}/tokens">["items"][number];
type TokenOptions = Options & Partial<Record<"subject" | "client" | "status", string>> & { limit: string };

const MAX_PAGE = 500;

export function addListCommands(program: Command): void {
  function listing(usage: string, description: string, example: string): Command {
    return withConsoleOptions(program.command(usage).description(description))
      .option("--json", "print the API's answer")
      .addHelpText("after", `\nExample:\n  beandeck ${example}`);
  }

  listing("apps", "list the apps", "apps").action((options: Options) =>
    show(options, (access) => callConsole(access, "GET /apps", {}), [
      { header: "app", cell: ({ name }) => name },
      {
        header: "up",
        figure: true,
        cell: ({ nodes }) => `${nodes.filter(({ status }) => status === "up").length}/${nodes.length}`,
      },
      {
        header: "findings",
        figure: true,
        cell: ({ findingCounts: { critical, warning, advice } }) => critical + warning + advice,
      },
      { header: "worst", cell: ({ findings: [worst] }) => worst?.title },
    ]),
  );

  listing("caches <app>", "list an app's caches", "caches shop --json").action((app: string, options: Options) =>
    show(options, (access) => callConsole(access, "GET /apps/{app}/caches", { app }), [
      ...texts("entity", "unit"),
      { header: "type", cell: ({ kind, store, type }) => (kind === "application" ? (store ?? null) : type) },
      { header: "size", figure: true, cell: (cache) => countOrDash(cache.store ? limitOf(cache) : cache.size) },
      { header: "entries", figure: true, cell: (cache) => countOrDash(knownEntries(cache)) },
      ...counts("hits", "misses"),
      { header: "hit rate", figure: true, cell: ({ hitRate }) => (hitRate === null ? null : formatPercent(hitRate)) },
      { header: "expiry", cell: describeExpiry },
      { header: "nodes differ on", cell: ({ differs }) => differs.join(", ") },
    ]),
  );

  listing("pools <app>", "list an app's connection pools", "pools shop").action((app: string, options: Options) =>
    show(options, (access) => callConsole(access, "GET /apps/{app}/pools", { app }), [
      ...texts("name", "unit"),
      ...counts("min", "max", "active", "idle", "waiting"),
    ]),
  );

  listing("findings <app>", "list what needs attention in an app", "findings shop").action(
    (app: string, options: Options) =>
      show(
        options,
        (access) => callConsole(access, "GET /apps/{app}/findings", { app }),
        texts("severity", "kind", "title"),
      ),
  );

  listing("tokens <app>", "list issued tokens, newest first", "tokens auth --client storefront --status active")
    .option("--subject <name>")
    .option("--client <id>")
    .option("--status <status>", "active, expired, revoked, used or replaced")
    .option("--limit <count>", "the most to list", "50")
    .action((app: string, options: TokenOptions) =>
      show(
        options,
        (access) => tokens(access, app, options),
        texts("id", "kind", "subject", "client", "status", "issuedAt", "expiresAt"),
      ),
    );
}

async function tokens(
  access: ConsoleAccess,
  app: string,
  { subject, client, status, limit }: TokenOptions,
): Promise<Listed<Token>> {
  const most = parseCount(limit);
  if (most.isErr()) throw new Failure(`--limit: ${most.error}`);
  const items: Token[] = [];
  let page: Listed<Token> | undefined;
  do {
    const size = Math.min(MAX_PAGE, most.value - items.length);
    const query = { subject, client, status, cursor: page?.nextCursor, limit: size };
    page = await callConsole(access, "GET /apps/{app}/tokens", { app, query });
    items.push(...page.items);
  } while (page.nextCursor && items.length < most.value);
  return { ...page, items };
}

function show<Row>(
  options: Options,
  read: (access: ConsoleAccess) => Promise<Listed<Row>>,
  columns: Column<NoInfer<Row>>[],
): Promise<never> {
  return runTask(async () => {
    const answer = await read(findConsole(options));
    if (options.json) return printJson(answer);
    console.log(formatTable(answer.items, columns));
    if (answer.items.length === 0) console.error("There are none.");
    for (const { node, reading, reason } of answer.sources ?? []) {
      if (reading !== "fresh") console.error(printable(`${node} is ${reading}: ${reason}`));
    }
    if (answer.nextCursor) console.error("There are more: raise --limit.");
  });
}

function texts<Field extends string>(...fields: Field[]): Column<Record<Field, string | null>>[] {
  return fields.map((field) => ({ header: field.replace(/At$/, ""), cell: (row) => row[field] }));
}

function counts<Field extends string>(...fields: Field[]): Column<Record<Field, number | null>>[] {
  return fields.map((field) => ({
    header: field,
    figure: true,
    cell: (row) => countOrDash(row[field]),
  }));
}

function countOrDash(count: number | null): string | null {
  return count === null ? null : formatCount(count);
}
