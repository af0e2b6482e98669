import { batchReads } from "@/lib/base/db/batch-reads";
import type { Database } from "@/lib/base/db/client";
import { groupBy } from "@/lib/base/values/collections";

/** For what is looked up whenever an app is judged. The apps that are judged together then share one query. */
export function batchRowsByApp<Row extends { app: string }>(
  query: (db: Database, apps: string[]) => Promise<Row[]>,
): (db: Database, app: string) => Promise<Row[]> {
  const readers = new WeakMap<Database, (app: string) => Promise<Row[] | undefined>>();
  return async (db, app) => {
    const read =
      readers.get(db) ??
      batchReads(
        async (apps) => new Map(groupBy(await query(db, apps), (row) => row.app).map((rows) => [rows[0].app, rows])),
      );
    readers.set(db, read);
    return (await read(app)) ?? [];
  };
}
