import { setTimeout as sleep } from "node:timers/promises";
import * as openid from "openid-client";
import { Lifetime } from "../../cli/system/lifetime";
import { type AuthCluster, startAuthCluster } from "../support/auth-cluster";
import { DATABASES } from "../support/databases";
import { apiClient, expect, outcomes, row, test } from "../support/fixtures";
import { findingsOf } from "../support/lab";
import { discover, signIn } from "../support/oidc";
import { demo, tokenId } from "../support/outside";

const SCOPE = "orders.read";
/** Five times each head start, for each format of token. */
const RACES = Number(process.env.BEANDECK_TEST_RACES ?? 210);

// Each database has its own servers, so they need not wait for one another.
test.describe.configure({ mode: "parallel" });

for (const database of DATABASES)
  test.describe(`on ${database}`, () => {
    test.describe.configure({ mode: "serial", timeout: 400_000 });
    const APP = `auth-pair-${database}`;
    let cluster: AuthCluster;
    let api;
    const nodeIds = [];

    test.beforeAll(async () => {
      test.setTimeout(400_000);
      cluster = await startAuthCluster(new Lifetime(), { database });
      api = apiClient(demo().console.url, { authorization: `Bearer ${demo().console.apiToken}` });
      for (const node of ["first", "second"])
        nodeIds.push((await api.call("POST", "/nodes", { app: APP, node, ...cluster[node].jolokia })).body.id);
      await expect.poll(async () => (await api.get(`/apps/${APP}/token-activity`)).ledgers).toHaveLength(2);
    });

    const leaveConsole = () => Promise.all(nodeIds.splice(0).map((id) => api.call("DELETE", `/nodes/${id}`, {})));
    test.afterAll(() => leaveConsole().finally(() => cluster?.stop()));

    test("a token is listed once, and revoking it on one node holds on the other and in its resource server", async () => {
      const { access_token, refresh_token } = await cluster.client(cluster.second, "jwt").codeFlow(cluster.user, SCOPE);
      await expect.poll(() => cluster.orders(access_token)).toBe(200);
      expect((await api.get(`/apps/${APP}/tokens?q=${tokenId(access_token)}`)).items).toHaveLength(1);

      expect(outcomes(await api.act({ kind: "token.revoke", subject: "buyer", nodes: ["first"] }, APP))).toEqual({
        first: "applied",
      });
      expect((await cluster.introspect(cluster.second, access_token)).active).toBe(false);
      await expect(cluster.client(cluster.second, "jwt").refresh(refresh_token)).rejects.toThrow("invalid_grant");
      await expect.poll(() => cluster.orders(access_token)).toBe(401);
    });

    test("a search by scope finds the tokens that have it among others, and not those with a part of it", async () => {
      const { access_token } = await cluster.client(cluster.first, "jwt").clientCredentials(`${SCOPE} orders.write`);
      await cluster.client(cluster.first, "jwt").clientCredentials(SCOPE);
      const idsWith = async (scope) => (await api.get(`/apps/${APP}/tokens?scope=${scope}`)).items.map(({ id }) => id);
      await expect.poll(() => idsWith("orders.write")).toEqual([tokenId(access_token)]);
      expect(await idsWith(SCOPE)).toContain(tokenId(access_token));
      expect(await idsWith("orders")).toEqual([]);
    });

    // These do not depend on the database.
    if (database === "postgresql") {
      test("a client whose tokens last a month is one finding, whichever node is asked", async () => {
        const { access_token } = await cluster.client(cluster.first, "kiosk").clientCredentials(SCOPE);
        const { iat, exp } = await cluster.introspect(cluster.first, access_token);
        expect(Number(exp) - Number(iat)).toBe(30 * 86_400);
        await expect
          .poll(() => findingsOf(api, { app: APP }, "tokens.long-lived"))
          .toMatchObject([
            {
              subject: { client: "kiosk" },
              evidence: expect.stringContaining("access tokens last 30d and refresh tokens last 365d"),
            },
          ]);
      });

      test("a directory that does not answer is a failure, and an unknown user is not", async () => {
        for (const username of ["slow", "nobody"])
          await expect(
            cluster.client(cluster.first, "jwt").codeFlow({ username, password: "x" }, SCOPE),
          ).rejects.toThrow("No code");
        const metrics = async () =>
          (
            await fetch(`${demo().console.url}/metrics`, {
              headers: { authorization: `Bearer ${demo().console.apiToken}` },
            })
          ).text();
        for (const name of ["failed", "unknown"])
          await expect
            .poll(metrics)
            .toMatch(new RegExp(`user_lookups_${name}_total\\{[^}]*node="first"[^}]*\\} 1$`, "m"));
      });
    }

    test("a device is approved and its token exchanged by openid-client, and the chain ends with its client", async ({
      page,
    }) => {
      const [device, gateway] = await Promise.all(
        ["jwt", "opaque"].map((id, index) =>
          discover({ id, secret: cluster.secret }, [cluster.first, cluster.second][index].url),
        ),
      );
      const request = await openid.initiateDeviceAuthorization(device, { scope: SCOPE });
      expect(await api.get(`/apps/${APP}/tokens/${tokenId(request.device_code)}`)).toMatchObject({
        kind: "device_code",
        scopes: [SCOPE],
      });

      await page.goto(request.verification_uri_complete);
      await signIn(page, cluster.user);
      await page.getByRole("checkbox").check();
      await page.getByRole("button", { name: "Submit Consent" }).click();
      const approved = await openid.pollDeviceAuthorizationGrant(device, { ...request, interval: 1 });
      const exchanged = await openid.genericGrantRequest(gateway, "urn:ietf:params:oauth:grant-type:token-exchange", {
        subject_token: approved.access_token,
        subject_token_type: "urn:ietf:params:oauth:token-type:access_token",
      });
      expect(await cluster.orders(exchanged.access_token)).toBe(200);

      await page.goto(`/apps/${APP}/tokens/${tokenId(exchanged.access_token)}`);
      await expect(row(page, "Token exchange", tokenId(approved.access_token).slice(0, 8))).toContainText(
        /device_code.*active/,
      );
      const denied = await openid.initiateDeviceAuthorization(device, { scope: SCOPE });
      expect(outcomes(await api.act({ kind: "token.revoke", client: "jwt", nodes: ["first"] }, APP))).toEqual({
        first: "applied",
      });

      expect(await cluster.orders(exchanged.access_token)).toBe(401);
      await expect(openid.pollDeviceAuthorizationGrant(device, { ...denied, interval: 1 })).rejects.toMatchObject({
        error: "access_denied",
      });
      await expect(row(page, "Token exchange", tokenId(exchanged.access_token).slice(0, 8))).toContainText("revoked");
    });

    test("a revocation of 1,100 tokens whose node is killed is settled as applied, and none is listed as active", async () => {
      const client = cluster.client(cluster.first, "kiosk");
      const issued = await Promise.all(
        [1, 2, 3, 4].map(async () => {
          const tokens = [];
          while (tokens.length < 275) tokens.push((await client.clientCredentials(SCOPE)).access_token);
          return tokens;
        }),
      );

      const issuedOnSecond = (await cluster.client(cluster.second, "kiosk").clientCredentials(SCOPE)).access_token;
      expect(await cluster.orders(issuedOnSecond)).toBe(200);

      const revoking = api.act({ kind: "token.revoke", client: "kiosk", nodes: ["first"] }, APP);
      // The shop hears of it at once, and the node waits a second before it marks the tokens.
      await expect.poll(() => cluster.orders(issuedOnSecond), { intervals: [10] }).toBe(401);
      cluster.first.kill();
      const { body } = await revoking;

      expect(body.results).toMatchObject([{ outcome: "unknown" }]);
      expect((await api.get(`/apps/${APP}/tokens?client=kiosk&status=active`)).items).toEqual([]);
      await cluster.first.start();
      await expect
        .poll(async () => (await api.get(`/audit?app=${APP}`)).items.find(({ id }) => id === body.id).results[0])
        .toMatchObject({ outcome: "applied", after: { active: 0 } });
      expect((await cluster.introspect(cluster.first, issued[0][0])).active).toBe(false);
    });

    test("rules and revocations outlast a restart without the console, and the shop fails closed meanwhile", async () => {
      const rules = [{ claim: "tier", from: "constant", value: "gold" }];
      expect(outcomes(await api.act({ kind: "claim-rules.set", rules }, APP))).toEqual({
        first: "applied",
        second: "applied",
      });
      expect((await api.get(`/apps/${APP}/claim-rules`)).items).toMatchObject([{ version: 1 }]);
      const obtain = async () => (await cluster.client(cluster.second, "jwt").clientCredentials(SCOPE)).access_token;
      const [kept, revoked] = [await obtain(), await obtain()];
      const opaque = (await cluster.client(cluster.second, "opaque").clientCredentials(SCOPE)).access_token;
      await leaveConsole();

      await cluster.second.stop();
      await cluster.revoke(cluster.first, { id: tokenId(revoked) });
      await expect.poll(() => cluster.orders(kept)).toBe(401);
      expect(await cluster.orders(opaque)).toBe(503);
      await cluster.second.start();

      await expect.poll(() => cluster.orders(kept)).toBe(200);
      expect(await cluster.orders(revoked)).toBe(401);
      expect((await cluster.introspect(cluster.second, revoked)).active).toBe(false);
      expect((await cluster.introspect(cluster.second, await obtain())).tier).toBe("gold");
    });

    test(`no token survives ${RACES} races of a refresh on one node against a revocation on the other`, async () => {
      let refreshedFirst = 0;
      for (let race = 0; race < RACES; race++) {
        const client = cluster.client(cluster.second, race % 2 ? "jwt" : "opaque");
        const first = await client.codeFlow(cluster.user, SCOPE);
        // Each side gets a head start of up to 10 ms, which is about as long as either takes.
        const lead = (race % 21) - 10;
        const [second] = await Promise.all([
          sleep(Math.max(0, -lead))
            .then(() => client.refresh(first.refresh_token))
            .catch((error) => {
              expect(error.message).toContain("invalid_grant");
              return first;
            }),
          sleep(Math.max(0, lead)).then(() => cluster.revoke(cluster.first, { user: "buyer" })),
        ]);
        if (second !== first) refreshedFirst++;
        for (const token of [second.access_token, second.refresh_token])
          expect((await cluster.introspect(cluster.second, token)).active, `race ${race}`).toBe(false);
      }
      expect(refreshedFirst).toBeGreaterThan(0);
      expect(refreshedFirst).toBeLessThan(RACES);
    });
  });
