import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAgentUrl } from "./address";
import { parseObjectName, quote } from "./object-name";

test("any text survives being a quoted value of an object name", () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'a"\\*?,=:\nn/я') });
  fc.assert(
    fc.property(awkward, awkward, (unit, entity) => {
      const name = parseObjectName(`beandeck:unit=${quote(unit)},type=Cache,entity=${quote(entity)}`);
      expect(name).toEqual({ domain: "beandeck", keys: { type: "Cache", unit, entity } });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("whatever is taken for an object name says the same when it is written out again", () => {
  const anything = fc.string({
    unit: fc.constantFrom("a", "k=", "b=v", '"', "\\", "*", ",", "=", ":", "\n", "__proto__="),
  });
  fc.assert(
    fc.property(anything, (text) => {
      const name = parseObjectName(`d:${text}`);
      const pairs = Object.entries(name?.keys ?? {}).map(([key, value]) => `${key}=${quote(value)}`);
      expect(parseObjectName(`d:${pairs}`)).toEqual(name);
    }),
    { seed: 1, numRuns: 5_000 },
  );
});

test.each(["", "no colon", "d:", "d:k", "d:k=v,", 'd:k="open', "d:k=a=b"])("%j is not an object name", (text) => {
  expect(parseObjectName(text)).toBeUndefined();
});

test.each([
  [" host:8778 ", "http://host:8778/jolokia/"],
  ["http://host:8778/jolokia", "http://host:8778/jolokia/"],
  ["HTTPS://Host/actuator/jolokia//", "https://host/actuator/jolokia/"],
  ["[::1]:8778", "http://[::1]:8778/jolokia/"],
])("the address %j is %s", (typed, url) => {
  expect(parseAgentUrl(typed)._unsafeUnwrap()).toBe(url);
});

test.each([
  ["file:///tmp/x", "http:// or https://"],
  ["http://user:secret@host", "must not hold credentials"],
  ["service:jmx:rmi:///jndi/rmi://host:9010/jmxrmi", "JMX address"],
  ["host:port", "is not an address"],
])("the address %j is refused", (typed, cause) => {
  expect(parseAgentUrl(typed)._unsafeUnwrapErr()).toContain(cause);
});
