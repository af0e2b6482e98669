import { logFailure } from "@/lib/base/log";
import { CSV_START, type CsvCell, csvRows } from "@/lib/base/values/csv";
import { pageOf } from "@/lib/engine/contracts/endpoint";
import type { Services } from "@/lib/engine/contracts/services";
import { AuditEntry, entriesOf } from "./read";
import { type AuditFilters, findIntents } from "./search";

type Batches = AsyncIterable<AuditEntry[]>;

const BATCH = 500;
const HEADER = ["at", "id", "actor", "app", "kind", "title", "reason", "node", "outcome", "detail", "before", "after"];

/** Reads a batch only when the caller has taken the last, so the log's size costs no memory. */
export function exportAudit(services: Services, filters: AuditFilters, format: "csv" | "json"): Response {
  const chunks = (format === "csv" ? asCsv : asJsonArray)(batchesOf(services, filters));
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(Buffer.from(value));
      } catch (error) {
        // The connection breaks, so that half a file is not taken for the whole.
        logFailure("Exporting the audit log", error);
        controller.error(new Error("The export was interrupted."));
      }
    },
  });
  return new Response(body, {
    headers: {
      "content-type": `${format === "csv" ? "text/csv" : "application/json"}; charset=utf-8`,
      "content-disposition": `attachment; filename="beandeck-audit-${new Date().toISOString().slice(0, 10)}.${format}"`,
      "cache-control": "no-store",
    },
  });
}

async function* batchesOf(services: Services, filters: AuditFilters): Batches {
  let cursor: bigint | undefined;
  do {
    const { rows, nextCursor } = pageOf(await findIntents(services.db, filters, { cursor, take: BATCH + 1 }), BATCH);
    if (rows.length > 0) yield await entriesOf(services, rows);
    cursor = nextCursor === undefined ? undefined : BigInt(nextCursor);
  } while (cursor !== undefined);
}

async function* asCsv(batches: Batches): AsyncGenerator<string> {
  yield CSV_START + csvRows([HEADER]);
  for await (const entries of batches) yield csvRows(entries.flatMap(rowsOf));
}

/** One row for each node. */
function rowsOf({ at, id, actor, app, kind, title, reason, results }: AuditEntry): CsvCell[][] {
  return results.map(({ node, outcome, reason: detail, before, after }) => [
    ...[at, id, actor, app, kind, title, reason, node, outcome, detail],
    ...[before, after].map((values) => values && JSON.stringify(values)),
  ]);
}

async function* asJsonArray(batches: Batches): AsyncGenerator<string> {
  let separator = "\n";
  yield "[";
  for await (const entries of batches) {
    yield separator + entries.map((entry) => JSON.stringify(AuditEntry.parse(entry))).join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}
