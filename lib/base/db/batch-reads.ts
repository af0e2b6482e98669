/**
 * Makes the lookups of one turn of the event loop a single query. That query starts after each of them was asked for,
 * so each sees all that was committed before.
 */
export function batchReads<Row>(
  read: (keys: string[]) => Promise<Map<string, Row>>,
): (key: string) => Promise<Row | undefined> {
  let batch: { keys: Set<string>; rows: Promise<Map<string, Row>> } | undefined;
  return async (key) => {
    if (!batch) {
      const keys = new Set<string>();
      const rows = new Promise((resolve) => setImmediate(resolve)).then(() => {
        batch = undefined;
        return read([...keys]);
      });
      batch = { keys, rows };
    }
    batch.keys.add(key);
    return (await batch.rows).get(key);
  };
}
