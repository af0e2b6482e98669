import { setTimeout as sleep } from "node:timers/promises";
import { Lifetime } from "../../cli/system/lifetime";
import { expect, test } from "../support/fixtures";
import { SECRET, watchHost } from "../support/hosts";
import { eventsDuring, listenerOn } from "../support/market/evidence";
import { expectFault, WITHIN_30_SECONDS } from "../support/market/faults";
import { MYSQL_SERVERS, startMysql } from "../support/mysql";

// The part of the lab's market that MySQL can hold. `region` is no entity, and cascades to the stores from outside.
const SCHEMA = `
  create table region (id int primary key);
  create table store (id bigint primary key, name text, region int, foreign key (region) references region (id) on delete cascade);
  create table store_detail (store_id bigint primary key, motto text, foreign key (store_id) references store (id) on delete cascade);
  create table keeper (id bigint primary key, name text, store_id bigint);
  create table tag (name longtext, details json, since datetime(3), code varchar(50) primary key);
  create table store_tag (store_id bigint, tag varchar(50), foreign key (tag) references tag (code) on update cascade);
  create table store_door (store_id bigint, side text);
  create table item (
    id int unsigned primary key, version bigint not null default 1, name text, price int not null default 1,
    store_id bigint, foreign key (store_id) references store (id) on delete set null);
  create table item_label (item_id bigint, label text);
  insert into region values (1), (2);
  insert into store values (1, 'one', 1), (2, 'two', 2);
  insert into store_detail values (1, 'motto'), (2, 'motto');
  insert into tag (code, name, details, since) values ('a', 'tag', '{"a": 1}', now()), ('日本', 'tag', null, null);
  insert into store_tag values (1, 'a');
  insert into item (id, name, store_id) values (1, 'item', 1), (2, 'item', 2), (4000000000, 'item', null)`;

/** Each statement, and exactly what it must invalidate. */
const CHANGES: [sql: string, ...events: string[]][] = [
  ["insert into tag (code, name) values ('b', 'new')", "INSERT Tag b"],
  ["update tag set name = 'changed' where code in ('a', '日本')", "UPDATE Tag a", "UPDATE Tag 日本"],
  ["delete from tag where code = 'b'", "DELETE Tag b"],
  ["update item set price = 2 where id = 4000000000", "UPDATE Item 4000000000"],
  ["update item set store_id = 2 where id = 1", "UPDATE Item 1", "UPDATE Store 1", "UPDATE Store 2"],
  ["update tag set code = 'c' where code = 'a'", "UPDATE Store *", "UPDATE Tag a", "UPDATE Tag c"],
  ["begin; update item set price = 9; rollback"],
  ["create table tags (id int); insert into tags values (1); drop table tags"],
  ["/* nightly */ truncate item_label", "TRUNCATE Item *"],
  ["alter table item add column first_of_all int first", "ALTER Item *", "ALTER Store *"],
  ["update item set price = 3 where id = 4000000000", "UPDATE Item 4000000000"],
  ["set binlog_row_image = minimal; update item set price = 4 where id = 2", "UPDATE Item 2", "UPDATE Store *"],
  ["xa start 'x'; update tag set name = 'xa' where code = 'c'; xa end 'x'; xa prepare 'x'"],
  ["xa commit 'x'", "UPDATE Tag c"],
  ["xa start 'y'; update tag set name = 'one' where code = 'c'; xa end 'y'; xa commit 'y' one phase", "UPDATE Tag c"],
  ["insert into tag (code, name) values ('huge', repeat('x', 40000000))", "INSERT Tag *"],
  ["flush binary logs; update tag set name = 'rotated' where code = 'c'", "UPDATE Tag c"],
];

for (const kind of MYSQL_SERVERS) {
  test.describe(kind, () => {
    const lifetime = new Lifetime();
    const app = `market-${kind}`;
    let server;
    let node;
    const sql = (statements: string) => server.sql(statements, "market");
    const name = async () => (await node.marketView("Tag", ["日本"])).日本[0];

    /** Waits out the repeated invalidation, which would hide a miss. */
    async function cached(read: () => Promise<unknown>) {
      await sleep(500);
      return read();
    }

    test.describe.configure({ mode: "serial", timeout: 120_000 });
    test.beforeAll(async () => {
      test.setTimeout(600_000);
      server = await startMysql(kind, lifetime);
      const marketUrl = await server.database("market", SECRET);
      const flags = ["method=binlog", "user=market", `password=${SECRET}`].map((flag) => `-Dlab.market.${flag}`);
      await sql(SCHEMA);
      const options = { connector: true, connected: false, marketUrl, flags };
      node = await watchHost({ host: "eclipselink-5.0", ...options }, { app, node: kind });
      lifetime.defer(node.stop);
    });
    test.afterAll(() => lifetime.end());

    test("what is missing is named, and the SQL for a DBA supplies it", async ({ api, page }) => {
      await page.goto(`/apps/${app}/notifications`);
      await expectFault(page, "tag", "broken", kind === "mysql" ? "lacks REPLICATION SLAVE" : "binlog_format is MIXED");
      const [readiness] = (await api.get(`/apps/${app}/notifications/readiness?method=binlog`)).items;
      await sql(readiness.sql);
      const ofTag = async () =>
        (await api.get(`/apps/${app}/notifications`)).items.find(({ table }) => table === "tag");
      await expect.poll(ofTag, WITHIN_30_SECONDS).toMatchObject({ health: "healthy", source: "binlog" });
      await expectFault(page, "slot", "unregistered", "The table slot does not exist");
    });

    test("each statement invalidates just what it should", async () => {
      for (const [statements, ...events] of CHANGES) {
        expect(await eventsDuring([node], () => sql(statements)), statements).toEqual([events.toSorted()]);
      }
    });

    test("a cascade over two steps, from a table that is not watched, leaves no stale child", async () => {
      const views = async () => [
        (await node.marketView("Store", ["2"]))[2],
        (await node.marketView("Item", ["2"]))[2][2],
      ];
      expect(await cached(views)).toEqual([expect.any(Array), 2]);
      await sql("delete from region where id = 2");
      await expect.poll(views).toEqual([null, null]);
    });

    test("a change that is logged as a statement or compressed still arrives", async () => {
      const compression =
        kind === "mysql"
          ? "set binlog_transaction_compression = on"
          : "set global log_bin_compress = on, global log_bin_compress_min_len = 10";
      for (const [index, setting] of ["set binlog_format = statement", compression].entries()) {
        await cached(name);
        await sql(`${setting}; update tag set name = repeat('${index}', 500) where code = '日本'`);
        await expect.poll(name).toBe(String(index).repeat(500));
      }
    });

    test("the comparison finds a change that bypassed the log, and a restart of the server invalidates it", async ({
      page,
    }) => {
      await page.goto(`/apps/${app}/notifications`);
      await cached(name);
      await sql("set sql_log_bin = 0; update tag set name = 'unlogged' where code = '日本'");
      await expect(page.getByRole("region", { name: "Faults" })).toContainText("Tag 日本 is stale", {
        timeout: 60_000,
      });

      await server.restart();
      await server.allowReadingLog("market");
      await expect.poll(async () => (await listenerOn(node)).state, WITHIN_30_SECONDS).toBe("listening");
      await expect.poll(() => name().catch(String), WITHIN_30_SECONDS).toBe("unlogged");
      expect(node.log()).not.toContain(SECRET);
    });
  });
}
