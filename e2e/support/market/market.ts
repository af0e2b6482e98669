import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import pg from "pg";
import { withConnection } from "../../../cli/database/connect";
import { startThrowawayPostgres } from "../../../cli/database/throwaway";
import { inProject } from "../../../cli/project";
import { LOOPBACK } from "../../../cli/system/ports";
import { expect, test } from "../fixtures";
import { type HostOptions, SECRET, type WatchedHost, watchHost } from "../hosts";
import { startProxy } from "./proxy";
import { ENTITIES } from "./truth";

interface MarketOptions {
  hosts: readonly HostOptions["host"][];
  /** With false the nodes connect as `clerk`, who may read and write rows and nothing else. */
  asOwner?: boolean;
  method?: "triggers" | "logical" | "off";
  /** Settings of the server that need it to restart. */
  serverSettings?: string[];
}

const CLERK = `
  create role clerk login password '${SECRET}';
  grant usage on schema "Back Office" to clerk;
  grant select, insert, update, delete on all tables in schema public, "Back Office" to clerk`;

/** As the console advises for the tables whose rows belong to another entity by a column outside their key. */
const LOG_OLD_ROWS = ["item", "item_label", "keeper", "store_door"]
  .map((table) => `alter table ${table} replica identity full`)
  .join(";");

async function startMarket(
  { hosts, asOwner = true, method = "triggers", serverSettings }: MarketOptions,
  cleanUps: (() => unknown)[],
) {
  const postgres = await startThrowawayPostgres(undefined, serverSettings);
  cleanUps.push(postgres.stop);
  const ownerUrl = await postgres.database("market", SECRET);
  const superuserUrl = await postgres.database("market");
  const asSuperuser = (sql: string) => withConnection(superuserUrl, (client) => client.query(sql));
  const owner = new pg.Client(ownerUrl);
  await owner.connect();
  cleanUps.push(() => owner.end());
  await owner.query(readFileSync(inProject("e2e/support/market/schema.sql"), "utf8"));
  if (method === "logical") await owner.query(LOG_OLD_ROWS);
  await asSuperuser(CLERK);

  const proxy = await startProxy(Number(new URL(ownerUrl).port));
  cleanUps.push(proxy.stop);
  const login = `user=${asOwner ? "market" : "clerk"}&password=${SECRET}`;
  const marketUrl = `jdbc:postgresql://${LOOPBACK}:${proxy.port}/market?${login}&sslmode=disable&ApplicationName=lab`;
  const app = `market-${randomBytes(3).toString("hex")}`;
  const nodes: WatchedHost[] = [];
  for (const host of hosts) {
    const node = await watchHost(
      { host, connector: true, connected: false, marketUrl, flags: [`-Dlab.market.method=${method}`] },
      { app, node: host },
    );
    cleanUps.push(node.stop);
    nodes.push(node);
  }

  async function stored(entity: string) {
    const { ids, sql } = ENTITIES[entity];
    const found = new Map((await owner.query({ text: sql, rowMode: "array" })).rows as [string, unknown][]);
    return Object.fromEntries(ids.map((id) => [id, found.get(id) ?? null]));
  }

  /** What any node answers differently from the database. Asking also caches all that it asks for. */
  async function staleEntries(entities = Object.keys(ENTITIES)) {
    const stale: string[] = [];
    for (const entity of entities) {
      const rows = await stored(entity);
      const views = await Promise.all(nodes.map((node) => node.marketView(entity, ENTITIES[entity].ids)));
      views.forEach((view, index) => {
        for (const [id, row] of Object.entries(rows)) {
          const [cached, wanted] = [JSON.stringify(view[id]), JSON.stringify(row)];
          if (cached !== wanted) stale.push(`${entity} ${id} on ${nodes[index].node} is ${cached}, not ${wanted}`);
        }
      });
    }
    return stale;
  }

  const expectFresh = (timeout = 5_000) => expect.poll(() => staleEntries(), { timeout, intervals: [50] }).toEqual([]);

  return {
    ...{ app, method, nodes, proxy, ownerUrl, asSuperuser, staleEntries, expectFresh },
    /** As the tables' owner, who is no superuser. */
    sql: (sql: string) => owner.query(sql),
    /** Caches everything, once no earlier change can invalidate it again and so hide a miss. */
    async warm(): Promise<void> {
      await new Promise((resolve) => setTimeout(resolve, REPEAT_MS));
      expect(await staleEntries()).toEqual([]);
    },
  };
}

/** The connector repeats an invalidation after 250 ms. */
const REPEAT_MS = 450;

export type Market = Awaited<ReturnType<typeof startMarket>>;

/** Keeps a PostgreSQL and an app of lab nodes on it for the enclosing file or `describe`. */
export function marketForTests(options: MarketOptions): Market {
  const market: Partial<Market> = {};
  const cleanUps: (() => unknown)[] = [];
  test.beforeAll(async () => {
    test.setTimeout(600_000);
    Object.assign(market, await startMarket(options, cleanUps));
  });
  test.afterAll(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
  return market as Market;
}
