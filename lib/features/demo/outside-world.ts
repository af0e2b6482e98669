import { createHash } from "node:crypto";
import { z } from "zod";
import { Connections } from "@/lib/base/db/connections";
import type { DemoSetup } from "./setup";

// The "Try it" list plays the world outside the console: a DBA with SQL, a shopper, an OAuth client.

export const ROW_TABLES = ["coupon", "product"] as const;
export type RowTable = (typeof ROW_TABLES)[number];

const TIMEOUT_MS = 3_000;

const ROWS = {
  coupon: { column: "percent", change: "UPDATE coupon SET percent = percent % 50 + 5 WHERE id = 1" },
  product: { column: "price", change: "UPDATE product SET price = price + 1 WHERE id = 1" },
} as const;

export const RowComparison = z.object({
  sql: z.string(),
  database: z.number().nullable(),
  shops: z.array(z.number().nullable()).describe("What each shop node answers; null when it does not"),
});
export type RowComparison = z.infer<typeof RowComparison>;

export async function compareRow(setup: DemoSetup, table: RowTable): Promise<RowComparison> {
  const { column, change } = ROWS[table];
  const [row] = await runSql(setup, `SELECT ${column} FROM ${table} WHERE id = 1`);
  const shops = await Promise.all(
    setup.shopUrls.map((url) =>
      fetchJson(`${url}/${table}s/1`).then(
        (answer) => Number(answer[column]),
        () => null,
      ),
    ),
  );
  return { sql: change, database: row ? Number(row[column]) : null, shops };
}

/** The shops read the row first, since only a cached row can go stale. */
export async function changeRow(setup: DemoSetup, table: RowTable): Promise<void> {
  await compareRow(setup, table);
  await runSql(setup, ROWS[table].change);
}

export const MISTAKES = ["hoarding", "n-plus-one"] as const;

/** Two more than the shop's pool has connections. */
const PRINT_JOBS = 12;

/** Calls the shop's endpoints that misuse its pool. It does not wait for the slow one, whose effect is the point. */
export async function provoke({ shopUrls: [url] }: DemoSetup, mistake: (typeof MISTAKES)[number]): Promise<void> {
  if (mistake === "n-plus-one") {
    for (let request = 0; request < 6; request++) await fetchJson(`${url}/invoices/accounts`);
    return;
  }
  await fetchJson(`${url}/health`);
  for (let job = 0; job < PRINT_JOBS; job++)
    fetch(`${url}/invoices/print`, { method: "POST" })
      .then((answer) => answer.text())
      .catch(() => {});
}

export const TokenState = z.object({ format: z.enum(["jwt", "opaque"]), id: z.string(), active: z.boolean() });
export type TokenState = z.infer<typeof TokenState>;

/** An OAuth client with one token of each format. The values stay in here, for introspection. */
export class DemoClient {
  readonly #tokens = new Map<TokenState["format"], string>();

  async obtainTokens(setup: DemoSetup): Promise<void> {
    for (const format of TokenState.shape.format.options) {
      const answer = await askServer(setup, format, "token", { grant_type: "client_credentials" });
      this.#tokens.set(format, String(answer.access_token));
    }
  }

  introspect(setup: DemoSetup): Promise<TokenState[]> {
    return Promise.all(
      [...this.#tokens].map(async ([format, token]) => ({
        format,
        id: createHash("sha256").update(token).digest("hex").slice(0, 32),
        active: (await askServer(setup, format, "introspect", { token })).active === true,
      })),
    );
  }
}

function askServer(
  setup: DemoSetup,
  format: TokenState["format"],
  path: string,
  form: Record<string, string>,
): Promise<Record<string, unknown>> {
  const { id, secret } = setup.clients[format];
  const authorization = `Basic ${Buffer.from(`${id}:${secret}`).toString("base64")}`;
  return fetchJson(`${setup.authUrl}/oauth2/${path}`, {
    method: "POST",
    headers: { authorization },
    body: new URLSearchParams(form),
  });
}

async function fetchJson(url: string, init: RequestInit = {}): Promise<Record<string, unknown>> {
  const response = await fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`${url} answered HTTP ${response.status}`);
  return z.record(z.string(), z.unknown()).parse(await response.json());
}

async function runSql({ shopDatabaseUrl }: DemoSetup, sql: string): Promise<Record<string, unknown>[]> {
  const client = await new Connections(shopDatabaseUrl).open({ connectionTimeoutMillis: TIMEOUT_MS });
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}
