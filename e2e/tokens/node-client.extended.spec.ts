import * as openid from "openid-client";
import { RevocationList } from "../../clients/node/revocation-list";
import { expect, test } from "../support/fixtures";
import { discover } from "../support/oidc";
import { demo, tokenId } from "../support/outside";

function follow(options = {}) {
  const { id: clientId, secret: clientSecret } = demo().auth.clients.jwt;
  return new RevocationList({ url: `${demo().auth.url}/oauth2/revocations`, clientId, clientSecret, ...options });
}

async function obtain() {
  return (await openid.clientCredentialsGrant(await discover(demo().auth.clients.jwt))).access_token;
}

test("the Node client learns of earlier and later revocations, and the console lists it", async ({ api }) => {
  const [earlier, later, kept] = [await obtain(), await obtain(), await obtain()];
  await api.act({ kind: "token.revoke", tokenId: tokenId(earlier) }, "auth");
  const list = follow({ name: "node-api" });
  try {
    await list.ready;
    expect([earlier, later].map((jwt) => list.check(jwt))).toEqual(["revoked", "not-revoked"]);

    await api.act({ kind: "token.revoke", tokenId: tokenId(later) }, "auth");

    await expect
      .poll(() => [later, `${later}==`, kept].map((jwt) => list.check(jwt)))
      .toEqual(["revoked", "revoked", "not-revoked"]);
    await expect
      .poll(async () => (await api.get("/apps/auth/token-activity")).resourceServers)
      .toContainEqual(expect.objectContaining({ name: "node-api", caughtUp: true }));
  } finally {
    list.close();
  }
});

test("the Node client says why it cannot read the feed, and then vouches for no token", async () => {
  const errors = [];
  const list = follow({ clientSecret: "wrong", onError: ({ message }) => errors.push(message) });

  await list.ready;
  list.close();

  expect(errors).toEqual([expect.stringContaining("the client id or secret was rejected")]);
  expect(list.check(await obtain())).toBe("unknown");
});
