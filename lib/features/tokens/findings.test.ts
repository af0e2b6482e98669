import { expect, test } from "vitest";
import { tokenFindings } from "./findings";

const healthy = {
  ...{ node: "auth-1", readAt: "2026-01-01T12:00:00.000Z", revision: 5, resourceServers: [] },
  ...{
    unrecorded: 0,
    missed: 0,
    fallback: null,
    failures: {},
    bypassed: { jwt: 0, opaque: 0 },
    ignoredCustomizers: [],
  },
  import: { unreadable: 0 },
  ...{ listsStore: true, overflowed: false, upgradeFailure: null, unreadableClasses: [] },
};

const follower = (revision, ageMs) => ({ resourceServers: [{ name: "shop-1", client: "shop", revision, ageMs }] });

test.each([
  [{}, []],
  [{ unrecorded: 1 }, ["auth-1 issues tokens that cannot be listed or revoked"]],
  [{ bypassed: { jwt: 0, opaque: 2 } }, ["Claim rules do not reach the opaque tokens of auth-1"]],
  [{ ignoredCustomizers: ["jwt"] }, ["Claim rules do not reach the JWTs of auth-1"]],
  [{ failures: { "Updating the token ledger": "No table" } }, ["Updating the token ledger is failing on auth-1"]],
  [{ overflowed: true }, ["auth-1 has more valid tokens than it can list"]],
  [{ upgradeFailure: "permission denied" }, ["The token ledger of auth-1 could not be upgraded"]],
  [{ unreadableClasses: [{ className: "java.lang.Long", failures: 1, ageMs: 4_000_000 }] }, []],
  [follower(4, 100), []],
  [follower(5, 60_000), []],
  [follower(4, 60_000), ["shop-1 has missed a revocation"]],
])("a snapshot with %j has the findings %j", (change, titles) => {
  expect(tokenFindings([{ ...healthy, ...change }]).map(({ title }) => title)).toEqual(titles);
});

test("a resource server that has moved to another node is not behind", () => {
  const nodes = [follower(4, 60_000), { node: "auth-2", ...follower(5, 100) }];
  expect(tokenFindings(nodes.map((node) => ({ ...healthy, ...node })))).toEqual([]);
});

test.each([
  ["java.lang.Long", "String.valueOf(value)"],
  ["java.util.ImmutableCollections$Map1", "new LinkedHashMap<>(value)"],
  ["java.util.ImmutableCollections$Set12", "new ArrayList<>(value)"],
  ["shop.Users$Member", "allowIfSubType(shop.Users.Member.class)"],
])("a store that cannot read %s on two nodes is one finding, with the fix %s", (className, fix) => {
  const unreadableClasses = [{ className, failures: 2, ageMs: 10 }];

  expect(tokenFindings(["auth-1", "auth-2"].map((node) => ({ ...healthy, node, unreadableClasses })))).toMatchObject([
    {
      title: expect.stringContaining(className),
      evidence: expect.stringContaining("4 reads failed on auth-1 and auth-2"),
      snippet: { text: expect.stringContaining(fix) },
    },
  ]);
});
