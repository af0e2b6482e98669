import { LEDGER, LEDGER_KEY, ODD_TAG } from "./truth";

const slot = (number: number) => `Slot aisle=A%26B&day=2020-02-29&number=${number}`;

/** Each statement, and exactly what it must invalidate. */
export const CHANGES: Record<string, [sql: string, ...events: string[]][]> = {
  "inserts, updates, deletes and changed keys": [
    ["insert into tag values ('d', 'new')", "INSERT Tag d"],
    ["update tag set name = 'odd' where code like '%&%'", `UPDATE Tag ${ODD_TAG}`],
    ["delete from tag where code = 'b'", "DELETE Tag b"],
    ["update tag set code = 'b' where code = 'd'", "UPDATE Tag b", "UPDATE Tag d"],
    ["insert into tag values ('b', 'again') on conflict (code) do update set name = 'upserted'", "UPDATE Tag b"],
  ],
  "secondary tables, join tables and element collections": [
    ["update store_detail set motto = 'changed' where store_id = 2", "UPDATE Store 2"],
    ["insert into store_tag values (3, 'a')", "INSERT Store 3"],
    ["update store_door set side = 'south'", "UPDATE Store 1"],
    ["insert into item_label values (2, 'sale')", "INSERT Item 2"],
    ["update refund set reason = 'broken'", "UPDATE Refund 2"],
    ["truncate item_label", "TRUNCATE Item *"],
  ],
  "children that move, come and go": [
    ["update item set store_id = 3 where id = 1", "UPDATE Item 1", "UPDATE Store 2", "UPDATE Store 3"],
    ["insert into item (id, name, store_id) values (13, 'new', 4)", "INSERT Item 13", "INSERT Store 4"],
    ["delete from item where id = 13", "DELETE Item 13", "DELETE Store 4"],
    ["update keeper set store_id = 2", "UPDATE Store 1", "UPDATE Store 2"],
  ],
  "composite keys, other schemas and quoted names": [
    ["update slot set name = 'taken' where number = 2", `UPDATE ${slot(2)}`],
    ["update slot set number = 4 where number = 3", `UPDATE ${slot(3)}`, `UPDATE ${slot(4)}`],
    [`update ${LEDGER} set name = 'audited' where ${LEDGER_KEY} = 2`, "UPDATE Ledger 2"],
  ],
  "partitions, also those added later": [
    ["update sale set name = 'through the parent' where id = 11", "UPDATE Sale 11"],
    ["update sale_teens set name = 'straight' where id = 11", "UPDATE Sale 11"],
    ["update sale set id = 12 where id = 1", "UPDATE Sale 1", "UPDATE Sale 12"],
    [
      "create table sale_new partition of sale for values from (20) to (30); insert into sale_new (id, name) values (21, 'x')",
      "ALTER Sale *",
    ],
    ["update sale_new set name = 'later'", "UPDATE Sale 21"],
    ["alter table sale detach partition sale_new", "ALTER Sale *"],
  ],
  "schema changes, without a superuser": [
    ["alter table tag alter name type text using upper(name)", "ALTER Tag *"],
    [
      "create table next (like slot including all); insert into next select aisle, day, number, 'copy' from slot; drop table slot; alter table next rename to slot",
      "ALTER Slot *",
    ],
    ["update slot set name = 'in the new table' where number = 1", `UPDATE ${slot(1)}`],
  ],
  "what changes nothing": [
    ["begin; update item set price = 99; rollback"],
    ["begin; savepoint s; delete from slot; rollback to s; commit"],
    ["update item set price = 99 where false"],
    ["select pg_notify('beandeck', 'UPDATE:1:0'), pg_notify('beandeck', 'nonsense')"],
    [
      "select pg_notify('beandeck_wal', 'CHANGE 1 1 UPDATE:1'), pg_notify('beandeck_wal', 'REPLY'), pg_notify('beandeck_subscribe', E'%\\tEND')",
    ],
    ["select pg_logical_emit_message(true, 'beandeck', E'x\\ntable public.tag: DELETE: (no-tuple-data)')"],
  ],
};

/** Where logical decoding sees a statement differently from the triggers. */
export const IN_THE_LOG: Record<string, string[]> = {
  "update sale set id = 12 where id = 1": ["DELETE Sale 1", "INSERT Sale 12"],
};
