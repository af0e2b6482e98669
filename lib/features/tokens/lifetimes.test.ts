import { expect, test } from "vitest";
import { lifetimeFindings } from "./lifetimes";

const DAY = 86_400_000;

test.each([
  [{ accessTokenMs: DAY, refreshTokenMs: 90 * DAY }, []],
  [{ accessTokenMs: 30 * DAY }, ["Its access tokens last 30d."]],
  [{ refreshTokenMs: 365 * DAY }, ["Its refresh tokens last 365d."]],
  [{ refreshTokenMs: 365 * DAY, grants: ["client_credentials"] }, []],
])("a client with %j, seen on two nodes", (lifetimes, sentences) => {
  const client = { client: "web", grants: ["refresh_token"], accessTokenMs: 1, refreshTokenMs: 1, ...lifetimes };
  expect(lifetimeFindings([client, client]).map(({ evidence }) => evidence.split(" One")[0])).toEqual(sentences);
});
