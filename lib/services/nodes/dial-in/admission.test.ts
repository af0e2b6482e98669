import { ok } from "neverthrow";
import { expect, test } from "vitest";
import { stagedFleet } from "@/e2e/support/staged-fleet";
import { routeToAgents } from "@/lib/base/jolokia/dial-in";
import { admit, nodeOf } from "./admission";

const { stage, call } = stagedFleet();
const REGISTRAR = { userId: "1", email: "pods@example.test", grants: [{ role: "registrar", apps: [] }] };
const identify = async (headers) => (headers.get("authorization") === "Bearer right" ? REGISTRAR : undefined);
const secretOf = (jvm) => String(jvm).repeat(32);

routeToAgents(async (url, requests) =>
  ok(JSON.stringify(JSON.parse(requests).map(() => ({ status: 200, value: { Name: url, StartTime: 1 } })))),
);

/** The node's name, or why the JVM was refused. */
async function join(jvm, { token = "right", ...more } = {}) {
  const query = new URLSearchParams({ app: "shop", process: `${jvm}@host`, ...more });
  const headers = new Headers({ authorization: `Bearer ${token}`, "beandeck-instance": secretOf(jvm) });
  const caller = await admit(stage.services, identify, query, headers);
  const node = caller.isOk() ? await nodeOf(stage.services, caller.value) : caller;
  return node.match(
    ({ name }) => name,
    ({ detail }) => detail,
  );
}

test("a read-only console lets agents join", async () => {
  stage.services.settings.readOnly = true;
  expect([await join(1), await join(2)]).toEqual(["host", "host:2"]);
});

test("a node is listed as read-only if its agent says so", async () => {
  await join(1, { node: "a", readOnly: "true" });
  await join(2, { node: "b" });
  expect((await call("GET", "/nodes")).items.map(({ readOnly }) => readOnly)).toEqual([true, undefined]);
});

test("a name that is taken is refused in a whole sentence", async () => {
  await join(1, { node: "pod" });
  expect(await join(2, { node: "pod" })).toBe(
    '"pod" is the name of a node that still answers at another address. Give this JVM a name of its own with BEANDECK_NODE.',
  );
});

test("only a JVM that was attached is told of attaching", async () => {
  expect(await join(1, { token: "wrong" })).toBe("BEANDECK_TOKEN is not a valid API token.");
  const { ticket } = await call("POST", "/agent-tickets", { secret: secretOf(1) });
  stage.wait(600_000);
  expect(await join(1, { token: ticket })).toMatch(/^This JVM was attached/);
});
