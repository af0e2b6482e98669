import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { withConnection } from "../../cli/database/connect";
import { embeddedUrl } from "../../cli/database/embedded";
import { unpack } from "../../lib/engine/readings/packing";
import { expect, test } from "../support/fixtures";
import { readEveryMBean } from "../support/mbeans";
import { demo, oauthClient, tokenId } from "../support/outside";
import { httpReceiver, SIGNING_KEY } from "../support/receivers";

// This folder sorts last, so the test searches what all the other tests have left in the demo.

const dataDir = () => process.env.BEANDECK_E2E_DEMO;

async function plantSecrets(api, userWithRole) {
  const { console: own, jolokia, auth, shop, shopDatabaseUrl } = demo();
  const user = await userWithRole("operator");
  const { token } = (await api.call("POST", "/api-tokens", { name: "planted", role: "viewer", apps: [] })).body;
  const wrong = "planted-wrong-password";
  await api.call("POST", "/connection-tests", { url: shop[0].jolokia, user: jolokia.user, password: wrong });
  await api.call("POST", "/nodes", { app: "planted", url: `http://someone:${wrong}@127.0.0.1/jolokia` });
  await user.api.call("POST", "/me/password", { current: wrong, password: `${wrong}-again` });

  const hook = await httpReceiver();
  hook.status = 500;
  await api.call("POST", "/alert-channels", {
    name: "planted",
    kind: "webhook",
    url: `${hook.url}/planted-path`,
    key: SIGNING_KEY,
  });
  expect((await api.call("POST", "/alert-channels/planted/test")).body.delivered).toBe(false);
  await hook.close();

  const grants = [];
  for (const format of ["jwt", "opaque"])
    grants.push(await oauthClient(format).codeFlow(auth.users.at(-1), "orders.read"));
  const id = tokenId(grants[0].access_token);
  const revealed = await api.act({ kind: "token.reveal", tokenId: id, claim: "ssn" }, "auth");
  expect(JSON.stringify(revealed.body)).toContain("000-00-");
  await api.act({ kind: "token.revoke", tokenId: id }, "auth");

  const secrets = [
    ...[own.password, own.apiToken, user.password, user.cookie.split(".").at(-1), token, wrong],
    ...[jolokia.password, btoa(`${jolokia.user}:${jolokia.password}`), new URL(shopDatabaseUrl).password],
    ...[
      readFileSync(join(dataDir(), "secret.key"), "utf8").trim(),
      new URL(embeddedUrl(dataDir(), "beandeck")).password,
    ],
    ...[SIGNING_KEY.slice("whsec_".length), "planted-path", "000-00-1"],
    ...Object.values(auth.clients).map(({ secret }) => secret),
    ...auth.users.map(({ password }) => password),
    ...grants.flatMap(({ access_token, refresh_token }) => [access_token, refresh_token]),
  ];
  return { secrets, id };
}

function logs() {
  const folder = join(dataDir(), "logs");
  // The demo prints its own sign-in before those words.
  const read = (file) => readFileSync(join(folder, file), "utf8").split("Ctrl-C stops it").at(-1);
  return readdirSync(folder).map((file) => [file, read(file)]);
}

function tables() {
  return withConnection(embeddedUrl(dataDir(), "beandeck"), async (client) => {
    const column = async (text) => (await client.query({ text, rowMode: "array" })).rows.flat();
    const found = [];
    for (const table of await column("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")) {
      found.push([table, (await column(`SELECT t::text FROM "${table}" t`)).join("\n")]);
    }
    const readings = await column('SELECT readings || "sharedFrames" FROM "NodeState" WHERE readings IS NOT NULL');
    return [...found, ["the readings", JSON.stringify(readings.map(unpack))]];
  });
}

async function responses(api, cookie, id) {
  const { paths } = await api.get("/openapi.json");
  const parts = { entity: "Product", unit: "shop", client: demo().auth.clients.jwt.id, id };
  const routes = Object.keys(paths).filter((path) => paths[path].get && !/stream$|\/demo\//.test(path));
  const addresses = ["shop", "auth"].flatMap((app) =>
    routes.map((route) => route.replace(/{(\w+)}/g, (_, name) => parts[name] ?? app)),
  );
  const more = [
    "/api/v1/audit/export?format=json",
    "/api/v1/apps/auth/user?name=guest1",
    "/",
    "/nodes",
    "/access",
    "/alerts",
  ];
  const found = [];
  for (const address of new Set([...addresses, ...more])) {
    found.push([address, await (await fetch(demo().console.url + address, { headers: { cookie } })).text()]);
  }
  for (const app of ["shop", "auth"]) found.push([`MBeans of ${app}`, JSON.stringify(await readEveryMBean(api, app))]);
  return found;
}

test("no secret is in a log, a response, an export or the console's database", async ({
  api,
  adminCookie,
  userWithRole,
}) => {
  const { secrets, id } = await plantSecrets(api, userWithRole);
  expect(secrets.filter((secret) => !(secret?.length >= 8))).toEqual([]);
  const places = [...(await responses(api, adminCookie, id)), ...logs(), ...(await tables())];
  await api.call("DELETE", "/alert-channels/planted");

  const placesOf = (text) => places.filter(([, content]) => content.includes(text)).map(([place]) => place);
  expect(placesOf(id)).toEqual(
    expect.arrayContaining(["AuditRow", "/api/v1/audit/export?format=json", "/api/v1/apps/auth/tokens"]),
  );
  expect(placesOf("Product")).toEqual(expect.arrayContaining(["the readings", "MBeans of shop", "/api/v1/metrics"]));
  expect(secrets.flatMap((secret, index) => placesOf(secret).map((place) => `secret ${index} in ${place}`))).toEqual(
    [],
  );
});
