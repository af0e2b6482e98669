import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { judgeInventory } from "./judge";
import { LIBRARIES } from "./libraries";

const NOTHING = { hasStockEclipseLink: false, hasStockHikari: false, hasPayaraPools: false, hasTokens: false };
const judge = (evidence) =>
  judgeInventory({ found: [], java: "17", units: [], applicationStores: [], ...NOTHING, ...evidence });
const statuses = (evidence) => judge(evidence).libraries.map(({ library, status }) => `${library}: ${status}`);
const found = (library, state, more = {}) => ({
  ...{ library, state, version: "1.0", watched: 0, waiting: [], problems: [] },
  ...more,
});

test("the console knows every library that the JVM looks for, and gives a reason for each that it does not manage", () => {
  const source = "jvm/connector-discovery/src/main/java/dev/beandeck/connector/discovery/Library.java";
  const ids = [...readFileSync(source, "utf8").matchAll(/^ {2}([A-Z\d_]+)\(/gm)].map(([, id]) => id);
  expect(ids).toEqual(Object.keys(LIBRARIES));
  const { libraries } = judge({ found: [...ids, "NEWER"].map((id) => found(id, "NO_INTEGRATION")) });
  expect(libraries.filter(({ status, reason }) => status === "unsupported" && reason)).toHaveLength(ids.length + 1);
});

test("a library that the agent and the starter both report is listed once, with the problems of both", () => {
  const copies = [
    found("HIKARICP", "STARTING"),
    found("HIKARICP", "ATTACHED", { watched: 2, problems: ["One is out of reach."] }),
  ];
  expect(judge({ found: copies }).libraries).toEqual([
    { library: "HikariCP", version: "1.0", status: "managed", reason: "One is out of reach." },
  ]);
});

test("a unit that waits for its first use is no failure, and one that could not be attached to is", () => {
  expect(statuses({ found: [found("ECLIPSELINK", "ATTACHED", { waiting: ["Later."] })] })).toEqual([
    "EclipseLink: managed",
  ]);
  expect(statuses({ found: [found("ECLIPSELINK", "ATTACHED", { problems: ["Failed."] })] })).toEqual([
    "EclipseLink: unsupported",
  ]);
});

test("a unit that some connector has claimed and does not report is not called managed", () => {
  const claimed = [found("HIBERNATE", "ATTACHED", { watched: 1 })];
  expect(statuses({ found: claimed })).toEqual(["Hibernate: unsupported"]);
  expect(statuses({ found: claimed, units: [{ provider: "Hibernate 6.6.1" }] })).toEqual(["Hibernate: managed"]);
});

test("a cache library is managed only where a watched unit keeps its regions in it", () => {
  const stores = ["EHCACHE", "CAFFEINE", "HAZELCAST"].map((id) => found(id, "NO_INTEGRATION"));
  const units = ["Ehcache", "HazelcastCache"].map((cacheStore) => ({ provider: "Hibernate 6.6.1", cacheStore }));
  expect(statuses({ found: stores, units })).toEqual([
    "Ehcache: managed",
    "Hazelcast: read-only",
    "Caffeine: unsupported",
  ]);
});

test("without the agent, the list has what MBeans show, and says that it may be incomplete", () => {
  const units = [{ provider: "Hibernate 7.1.2.Final", cacheStore: "none" }];
  expect(judge({ found: undefined, units, hasStockEclipseLink: true })).toEqual({
    complete: false,
    libraries: [
      {
        library: "Hibernate",
        version: "7.1.2.Final",
        status: "managed",
        reason: expect.stringContaining("nothing to tune"),
      },
      { library: "EclipseLink", version: null, status: "read-only", reason: expect.stringContaining("attach") },
    ],
  });
});
