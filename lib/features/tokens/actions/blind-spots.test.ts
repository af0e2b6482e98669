import { okAsync } from "neverthrow";
import { expect, test } from "vitest";
import { blindSpotsOf } from "./blind-spots";

const jvmWith = (tokens) => ({ ask: () => okAsync({ tokens, more: false }) });
const exchanged = {
  ...{ id: "1", kind: "access", family: "f", subject: "buyer", subjectType: "user", client: "api", scopes: [] },
  ...{ grant: "urn:ietf:params:oauth:grant-type:token-exchange", format: "jwt", issuedAt: 0, expiresAt: null },
  status: "active",
};
const agent = { capabilities: [], import: { unreadable: 0 } };
const sentences = async (tokens, selector, service) =>
  (await blindSpotsOf(jvmWith(tokens), selector, service))._unsafeUnwrap();

test("only the agent can have missed an exchange, and revoking by user covers it", async () => {
  expect(await sentences([exchanged], { id: "2" }, agent)).toEqual([expect.stringContaining("no known source")]);
  expect(await sentences([], { id: "2" }, agent)).toEqual([]);
  expect(await sentences([exchanged], { user: "buyer" }, agent)).toEqual([]);
  expect(await sentences([exchanged], { id: "2" }, { ...agent, capabilities: ["claim-rules"] })).toEqual([]);
});

test("unreadable authorizations are mentioned when many tokens are revoked", async () => {
  const service = { ...agent, import: { unreadable: 2 } };
  expect(await sentences([], {}, service)).toEqual([expect.stringContaining("cannot read 2 authorizations")]);
  expect(await sentences([], { id: "2" }, service)).toEqual([]);
});
