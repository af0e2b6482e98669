import { existsSync } from "node:fs";
import { beandeckWith } from "../support/beandeck";
import { expect, ON_BOTH, outcomes, test } from "../support/fixtures";
import { readEveryMBean } from "../support/mbeans";
import { demo, jolokia } from "../support/outside";

// Every other spec shows that the policy allows what the screens need, as the demo runs under it.

const RUNTIME = "java.lang:type=Runtime";
const HOTSPOT = "com.sun.management:type=HotSpotDiagnostic";

test("the demo's agents refuse what is dangerous, even with the password", async () => {
  const dump = test.info().outputPath("heap.hprof");
  for (const node of [...demo().shop, demo().auth]) {
    for (const request of [
      { type: "exec", mbean: HOTSPOT, operation: "dumpHeap", arguments: [dump, true] },
      { type: "exec", mbean: "com.sun.management:type=DiagnosticCommand", operation: "vmSystemProperties" },
      { type: "exec", mbean: "jdk.management.jfr:type=FlightRecorder", operation: "newRecording" },
      { type: "read", mbean: RUNTIME, attribute: "SystemProperties" },
      { type: "read", mbean: "java.lang:*", attribute: ["InputArguments"] },
    ]) {
      await expect(jolokia(node, request)).rejects.toThrow("forbidden");
    }
    const whole = await jolokia(node, { type: "read", mbean: RUNTIME, config: { ignoreErrors: true } }).catch(String);
    expect(JSON.stringify(whole)).not.toContain("java.home");
  }
  expect(existsSync(dump)).toBe(false);
  const pool = { type: "write", mbean: "com.zaxxer.hikari:type=PoolConfig (auth)", value: "other" };
  await expect(jolokia(demo().auth, { ...pool, attribute: "Username" })).rejects.toThrow("forbidden");
});

test("the MBean browser opens every MBean, and its harmless operations run", async ({ api }) => {
  const beans = await readEveryMBean(api, "auth");
  expect(beans.filter(({ items }) => items?.length !== 1)).toEqual([]);
  expect(JSON.stringify(beans)).not.toContain("policy forbids");

  const [pool] = await jolokia(demo().shop[0], { type: "search", mbean: "com.zaxxer.hikari:type=Pool (*)" });
  for (const [mbean, operation, ...args] of [
    ["java.lang:type=Memory", "gc"],
    ["java.lang:type=MemoryPool,name=Metaspace", "resetPeakUsage"],
    ["java.lang:type=Threading", "findDeadlockedThreads"],
    ["java.util.logging:type=Logging", "getLoggerLevel", "global"],
    [HOTSPOT, "getVMOption", "MaxHeapSize"],
    [pool, "softEvictConnections"],
  ]) {
    expect(outcomes(await api.act({ kind: "mbean.invoke", mbean, operation, arguments: args }))).toEqual(ON_BOTH);
  }
});

test("the doctor says what a JVM offers and lacks, or why it cannot be read", async () => {
  const { user, password } = demo().jolokia;
  const doctor = ["doctor", new URL(demo().shop[0].jolokia).host, "--user", user];
  const { code, stdout } = await beandeckWith({ BEANDECK_JOLOKIA_PASSWORD: password }, ...doctor);
  expect(stdout).toMatch(/Offers.*6 entities in 2 units.*Missing.*needs the Beandeck agent or the starter/s);
  expect(stdout).not.toContain("Protection");
  expect(code).toBe(0);

  const refused = await beandeckWith({ BEANDECK_JOLOKIA_PASSWORD: "wrong" }, ...doctor, "--json");
  expect(JSON.parse(refused.stdout)).toMatchObject({ reachable: false, cause: expect.stringContaining("refused") });
  expect(refused.code).toBe(1);
});
