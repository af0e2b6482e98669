export const LEDGER = `"Back Office"."Ledger; --'s"`;
export const LEDGER_KEY = `"Key & 100%='x'"`;
export const ODD_TAG = "%41+&=\n'日本";

const upTo = (last: number) => Array.from({ length: last }, (_, index) => String(index + 1));

/** For each entity that wants notification: the ids that tests use, and SQL for what the lab's view of them should be. */
export const ENTITIES = {
  Store: {
    ids: upTo(6),
    sql: `select id::text, json_build_array(name, motto,
      array(select id from item where store_id = s.id order by 1),
      (select id from keeper where store_id = s.id),
      array(select tag from store_tag where store_id = s.id order by 1),
      array(select side from store_door where store_id = s.id order by 1))
      from store s join store_detail on store_id = id`,
  },
  Item: {
    ids: upTo(16),
    sql: `select id::text, json_build_array(name, price, store_id,
      array(select label from item_label where item_id = id order by 1)) from item where id <= 16`,
  },
  Tag: { ids: ["a", "b", "c", "d", ODD_TAG], sql: "select code, json_build_array(name) from tag" },
  Slot: {
    ids: upTo(4).map((number) => `A&B,2020-02-29,${number}`),
    sql: "select concat_ws(',', aisle, day, number), json_build_array(name) from slot where number <= 4",
  },
  Sale: {
    ids: ["1", "2", "3", "11", "12", "21", "31"],
    sql: `select id::text, case dtype when 'Sale' then json_build_array(name) else json_build_array(name, reason) end
      from sale left join refund on sale_id = id`,
  },
  Ledger: { ids: upTo(3), sql: `select ${LEDGER_KEY}::text, json_build_array(name) from ${LEDGER}` },
};
