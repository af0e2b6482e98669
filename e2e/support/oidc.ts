import * as openid from "openid-client";
import { demo } from "./outside";

/** A third-party client, set up by discovery. */
export function discover({ id, secret }, issuer = demo().auth.url) {
  return openid.discovery(new URL(issuer), id, undefined, openid.ClientSecretBasic(secret), {
    execute: [openid.allowInsecureRequests],
  });
}

/** Sends the browser to the authorization server. `finish` exchanges the code that it comes back with. */
export async function beginCodeFlow(page, client, scope = "openid orders.read") {
  const pkceCodeVerifier = openid.randomPKCECodeVerifier();
  const expectedState = openid.randomState();
  const { redirectUri } = demo().auth;
  const url = openid.buildAuthorizationUrl(client, {
    redirect_uri: redirectUri,
    scope,
    state: expectedState,
    code_challenge: await openid.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: "S256",
  });
  await page.goto(url.href);
  return {
    async finish() {
      await page.waitForURL(`${redirectUri}?*`);
      return openid.authorizationCodeGrant(client, new URL(page.url()), { pkceCodeVerifier, expectedState });
    },
  };
}

export async function signIn(page, { username, password }) {
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

/** Each shop node's status for `GET /orders`. */
export function ordersStatus(token) {
  return Promise.all(
    demo().shop.map(
      async ({ url }) => (await fetch(`${url}/orders`, { headers: { authorization: `Bearer ${token}` } })).status,
    ),
  );
}
