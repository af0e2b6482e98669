import fc from "fast-check";
import type pg from "pg";
import type { Host } from "../hosts";
import { LEDGER, LEDGER_KEY } from "./truth";

type Step = (outside: pg.Client, nodes: Host[]) => Promise<unknown>;

/** Two writers collide now and then: on a key, a foreign key, a lock or a version. That write then changes nothing. */
const COLLISION = /duplicate key|foreign key|deadlock|OptimisticLock/;

function unlessCollision(error: Error): void {
  if (!COLLISION.test(error.message)) throw error;
}

const choices = fc.record({
  kind: fc.noBias(fc.nat(19)),
  store: fc.noBias(fc.integer({ min: 1, max: 4 })),
  item: fc.noBias(fc.integer({ min: 1, max: 6 })),
  spare: fc.noBias(fc.integer({ min: 13, max: 16 })),
  value: fc.noBias(fc.nat(999_999)),
});

export const randomStep: fc.Arbitrary<Step> = choices.map(({ kind, store, item, spare, value }) => {
  const statements = [
    `update item set price = ${value} where id = ${item}`,
    `update item set store_id = ${store}, version = version + 1 where id = ${item}`,
    `insert into item (id, name, store_id) values (${spare}, '${value}', ${store})`,
    `delete from item where id = ${spare}`,
    `update item set id = ${13 + (value % 4)} where id = ${spare}`,
    `update item set price = price + 1 where store_id = ${store}`,
    `insert into item_label values (${item}, '${value}')`,
    `delete from item_label where item_id = ${item}`,
    `update store_detail set motto = '${value}' where store_id = ${store}`,
    `insert into store_tag values (${store}, 'a')`,
    `delete from store_tag where store_id = ${store}`,
    `update store_door set store_id = ${store}`,
    `update slot set name = '${value}'`,
    `update sale_low set name = '${value}'`,
    `update ${LEDGER} set name = '${value}' where ${LEDGER_KEY} = ${1 + (value % 2)}`,
    `begin; update store set name = 'never' where id = ${store}; rollback`,
  ];
  const own = kind % 2 === 0 ? { renameItem: item } : { renameStore: store };
  return (outside, nodes) =>
    (kind < statements.length
      ? outside.query(statements[kind])
      : nodes[value % nodes.length].marketWrite({ ...own, name: String(value) })
    ).catch(unlessCollision);
});
