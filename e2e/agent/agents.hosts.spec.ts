import { connectorSuite } from "../suites/connector";
import { stockSuite } from "../suites/stock";
import { expect, test } from "../support/fixtures";
import { UNDER_POLICY } from "../support/hosts";
import { readMBean } from "../support/mbeans";

const underPolicy = { host: "eclipselink-5.0", ...UNDER_POLICY } as const;

test.describe("stock EclipseLink under the policy", () => void stockSuite(underPolicy));

test.describe("stock EclipseLink on Jolokia 1.7", () => void stockSuite({ ...underPolicy, agent: "1.7" }));

test.describe("the connector on Jolokia 1.7", () => {
  const lab = connectorSuite({ ...underPolicy, agent: "1.7" });

  test("the MBean browser shows a long exactly, and the policy holds", async ({ api }) => {
    expect(await lab.askJolokia({ type: "version" })).toMatchObject({ agent: expect.stringMatching(/^1\.7/) });
    await lab.registerMBeans(0);
    expect(JSON.stringify(await readMBean(api, lab.app, "lab:type=Workbench"))).toContain('"9007199254740993"');
    const gc = await api.act({ kind: "mbean.invoke", mbean: "java.lang:type=Memory", operation: "gc" }, lab.app);
    expect(gc.body.results).toMatchObject([{ outcome: "applied" }]);
    for (const request of [
      { type: "read", mbean: "java.lang:type=Runtime", attribute: "SystemProperties" },
      { type: "exec", mbean: "com.sun.management:type=DiagnosticCommand", operation: "vmSystemProperties" },
    ]) {
      await expect(lab.askJolokia(request)).rejects.toThrow("forbidden");
    }
  });
});
