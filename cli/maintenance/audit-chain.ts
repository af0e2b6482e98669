import { createHash } from "node:crypto";
import type pg from "pg";
import { counted, formatCount } from "../../lib/base/values/words";
import { Failure } from "../system/failure";

const BATCH = 2_000;
const MAX_NAMED = 20;

/** What the database's trigger hashes. It is said again here, so that the check trusts no function that is stored there. */
const CONTENT = `json_build_array(entry.id, "actionId", phase, (extract(epoch FROM at) * 1000)::bigint, app, kind,
  data::text, actor, words, node, outcome)::text`;

interface Link {
  rowId: string;
  hash: Buffer;
  content: string | null;
}

/** Follows the chain from its start, and fails unless it is whole and passes through the `earlierHead`. */
export async function verifyAudit(client: pg.Client, earlierHead?: string): Promise<string[]> {
  await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  const faults: string[] = [];
  let head: Buffer = Buffer.alloc(0);
  let rows = 0;
  let passedEarlierHead = earlierHead === undefined;

  for await (const { rowId, hash, content } of links(client)) {
    if (content === null) faults.push(`Row ${rowId} has been removed.`);
    else if (!createHash("sha256").update(head).update(content).digest().equals(hash)) {
      faults.push(`Row ${rowId} has been edited, or the row before it removed with its link.`);
    }
    head = hash;
    rows++;
    passedEarlierHead ||= hash.toString("hex") === earlierHead;
  }
  const unlinked = await client.query<{ id: string }>(
    `SELECT id FROM "AuditRow" entry WHERE NOT EXISTS (SELECT FROM "AuditLink" WHERE "rowId" = entry.id) ORDER BY id`,
  );
  for (const { id } of unlinked.rows) faults.push(`Row ${id} is not in the chain.`);
  if (!passedEarlierHead) faults.unshift("The chain does not pass through that head: it was truncated or rebuilt.");

  if (faults.length > 0) {
    const more = faults.length > MAX_NAMED ? [`And ${formatCount(faults.length - MAX_NAMED)} more.`] : [];
    throw new Failure(["The audit log has been tampered with.", ...faults.slice(0, MAX_NAMED), ...more].join("\n"));
  }
  if (rows === 0) return ["The audit log is empty."];
  return [
    `The audit log is intact: ${counted(rows, "row")}.`,
    `Head  ${head.toString("hex")}`,
    "Keep the head outside the database, and give it as --head next time.",
  ];
}

async function* links(client: pg.Client): AsyncGenerator<Link> {
  await client.query(`
    DECLARE links NO SCROLL CURSOR FOR
    SELECT "rowId", hash, CASE WHEN entry.id IS NOT NULL THEN ${CONTENT} END AS content
    FROM "AuditLink" LEFT JOIN "AuditRow" entry ON entry.id = "rowId" ORDER BY position`);
  for (;;) {
    const { rows } = await client.query<Link>(`FETCH ${BATCH} links`);
    if (rows.length === 0) return;
    yield* rows;
  }
}
