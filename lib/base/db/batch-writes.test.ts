import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { startThrowawayPostgres } from "@/cli/database/throwaway";
import { log } from "@/lib/base/log";
import { batchWrites, joinBytes } from "./batch-writes";
import { openDatabase } from "./client";

let postgres;
let db;
let statements;
beforeAll(async () => {
  postgres = await startThrowawayPostgres();
  db = openDatabase(await postgres.database("together"));
  await db.$executeRaw`CREATE TABLE box (id int PRIMARY KEY, content bytea CHECK (length(content) < 9))`;
}, 120_000);
beforeEach(async () => {
  statements = [];
  await db.$executeRaw`TRUNCATE box`;
  await db.$executeRaw`INSERT INTO box SELECT generate_series(1, 100)`;
});
afterAll(async () => {
  await db.$disconnect();
  await postgres.stop();
});

const fill = batchWrites(0, (rows, onLocked) => {
  statements.push(rows.length);
  const { bytes, starts, lengths } = joinBytes(rows.map(([, text]) => Buffer.from(text)));
  return db.direct`
    WITH given AS (
      SELECT given.* FROM unnest(${rows.map(([id]) => id)}::int[], ${starts}::int[], ${lengths}::int[])
        WITH ORDINALITY given(id, start, length, place)
      JOIN box USING (id) FOR UPDATE OF box ${onLocked})
    UPDATE box SET content = substr(${bytes}::bytea, start, length) FROM given WHERE box.id = given.id
    RETURNING place::int`;
});

const contents = async () =>
  (await db.$queryRaw`SELECT encode(content, 'escape') AS text FROM box WHERE content IS NOT NULL ORDER BY id`).map(
    ({ text }) => text,
  );

test("writes that come together take few statements, and each row gets its own bytes", async () => {
  const texts = Array.from({ length: 100 }, (_, index) => String(index).repeat(index % 4));
  expect(await Promise.all(texts.map((text, index) => fill([index + 1, text])))).not.toContain(false);
  expect(statements).toEqual([64, 36]);
  expect(await contents()).toEqual(texts);
});

test("a row that is refused, or has nowhere to go, costs the others nothing", async () => {
  const outcomes = await Promise.allSettled([fill([1, "one"]), fill([2, "far too long"]), fill([999, "lost"])]);
  expect(outcomes.map(({ value, reason }) => value ?? reason.code)).toEqual([true, "23514", false]);
  expect(await contents()).toEqual(["one"]);
});

test("joint writes that keep failing are logged once, with the cause and without the rows", async () => {
  const warn = vi.spyOn(log, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  for (const text of ["fits", "far too long", "far too long", "fits", "far too long"]) {
    await Promise.allSettled([fill([1, "one"]), fill([2, text])]);
  }
  const cause = 'new row for relation "box" violates check constraint "box_content_check"';
  expect(warn.mock.calls.map(([fields]) => fields)).toEqual([{ cause }, { cause }]);
});

test("a row that is locked waits alone", async () => {
  let waiting;
  await db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM box WHERE id = 1 FOR UPDATE`;
    waiting = fill([1, "late"]);
    expect(await fill([2, "prompt"])).toBe(true);
    expect(await contents()).toEqual(["prompt"]);
  });
  expect(await waiting).toBe(true);
  expect(await contents()).toEqual(["late", "prompt"]);
});
