import { spawn } from "node:child_process";
import { sampleJars } from "../../cli/build/jvm";
import { POLICY_FILE } from "../../cli/joining/policy";
import { inProject } from "../../cli/project";
import { reservePort } from "../../cli/system/ports";
import { beandeckWith } from "../support/beandeck";
import { expect, test } from "../support/fixtures";
import { findingsOf } from "../support/lab";

// A plain JVM under the shipped policy, whose agent cuts every list at 1,000 items.

const RUNTIME = "jboss.as:core-service=platform-mbean,type=runtime";
const LOGIN = { user: "reader", password: "reader-password" };

let jvm;
let url;

test.beforeAll(async () => {
  const port = await reservePort();
  url = `http://127.0.0.1:${port}/jolokia/`;
  const options = `host=127.0.0.1,port=${port},user=${LOGIN.user},password=${LOGIN.password},discoveryEnabled=false,maxCollectionSize=1000,policyLocation=file:${POLICY_FILE}`;
  jvm = spawn("java", [`-javaagent:${sampleJars.jolokia}=${options}`, inProject("e2e", "support", "ManyBeans.java")]);
  let output = "";
  jvm.stdout.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 90_000 }).toContain("READY");
  await expect
    .poll(() => read("name").catch(() => undefined), { timeout: 90_000 })
    .toMatchObject({ value: "ordinary" });
});
test.afterAll(() => jvm?.kill());

async function read(attribute) {
  const response = await fetch(url, {
    method: "POST",
    headers: { authorization: `Basic ${btoa(`${LOGIN.user}:${LOGIN.password}`)}`, "content-type": "application/json" },
    body: JSON.stringify({ type: "read", mbean: RUNTIME, attribute }),
  });
  return response.json();
}

test("the policy denies secrets in WildFly's spelling", async () => {
  for (const attribute of ["password", "systemProperties", "inputArguments"])
    expect(await read(attribute), attribute).toMatchObject({ status: 403 });
});

test("the browser, a finding and the doctor say that the agent cuts its lists", async ({ api, page }) => {
  const { body: node } = await api.call("POST", "/nodes", { app: "limited", node: "limited-1", url, ...LOGIN });
  try {
    await expect.poll(() => findingsOf(api, { app: "limited" }, "node.collection-limit")).toHaveLength(1);
    await page.goto("/apps/limited/mbeans");
    await expect(page.getByText("This list is partial: the agent stops at 1,000 MBeans.")).toBeVisible();
  } finally {
    await api.call("DELETE", `/nodes/${node.id}`, {});
  }
  const { stdout } = await beandeckWith(
    { BEANDECK_JOLOKIA_PASSWORD: LOGIN.password },
    "doctor",
    url,
    "--user",
    LOGIN.user,
  );
  expect(stdout).toContain("cuts every list at 1,000 items");
});
