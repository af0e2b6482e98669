import { expect, test } from "vitest";
import type { Listener, WatchedTable } from "@/lib/protocols/connector/listener";
import { tableHealth } from "./health";

const TABLE: WatchedTable = {
  ...{ table: "item", entities: ["Item"], registered: true, everRegistered: true },
  ...{ error: null, faults: [], events: 0, lastEventAt: null },
};
const LISTENER: Listener = { source: "postgresql", state: "listening", error: null, tables: [TABLE] };

const lost = (code: string): WatchedTable => ({
  ...TABLE,
  registered: false,
  faults: [{ code, subject: "17", detail: null, sqlState: null }],
});

test("a listener that claims to listen is broken once its heartbeats stop", () => {
  const after = (ageMs: number) => tableHealth({ ...LISTENER, heartbeat: { lagMs: 3, ageMs, waitingMs: null } }, TABLE);
  expect(after(2_000)).toEqual({ health: "healthy" });
  expect(after(25_000)).toMatchObject({ health: "broken", cause: expect.stringContaining("No heartbeat") });
});

test("a listener that never gets through is not connecting for ever", () => {
  const after = (stateAgeMs: number) => tableHealth({ ...LISTENER, state: "connecting", stateAgeMs }, TABLE).health;
  expect([after(1_000), after(25_000)]).toEqual(["degraded", "broken"]);
});

test("a source without a heartbeat is judged by its registrations", () => {
  const listener = { ...LISTENER, source: "oracle", heartbeat: null };
  expect(tableHealth(listener, TABLE).health).toBe("healthy");
  expect(tableHealth(listener, lost("REGISTRATION_TIMED_OUT"))).toMatchObject({
    health: "broken",
    fix: "Re-register.",
  });
});

test("a lost heartbeat is blamed on a pooler on PostgreSQL, and on the callback on Oracle", () => {
  const fault = { code: "HEARTBEAT_LOST", subject: null, detail: null, sqlState: null };
  const fixOn = (source) => tableHealth({ ...LISTENER, source, state: "failed", fault }, TABLE).fix;
  expect([fixOn("postgresql"), fixOn("oracle")]).toEqual([
    expect.stringContaining("pooler"),
    expect.stringContaining("47632"),
  ]);
});

test("a fault of a newer connector is shown as it came", () => {
  expect(tableHealth(LISTENER, lost("SOMETHING_NEW"))).toMatchObject({ health: "broken", cause: "SOMETHING_NEW: 17" });
});

test("a stale entry makes its entity's table degraded, whatever the heartbeat says", () => {
  const stale = [{ entity: "Item", id: "7", deleted: false, columns: ["price"] }];
  const listener = { ...LISTENER, heartbeat: { lagMs: 3, ageMs: 100, waitingMs: null }, stale };
  expect(tableHealth(listener, TABLE)).toMatchObject({
    health: "degraded",
    cause: expect.stringMatching(/Item 7 is stale.*price/),
  });
  expect(tableHealth(listener, { ...TABLE, entities: ["Store"] }).health).toBe("healthy");
});
