import fc from "fast-check";
import { expect, test } from "vitest";
import { parseObjectName } from "@/lib/base/jolokia/object-name";
import { MASK } from "@/lib/base/values/secrets";
import { recorded } from "./actions/recording";
import { parseValue } from "./java-type";
import { formatName, MBeanName } from "./name";
import { shown } from "./shown-value";

test.each([
  ["long", "9223372036854775807", "9223372036854775807"],
  ["java.lang.Integer", " +7 ", 7],
  ["java.lang.Integer", null, null],
  ["long", "5_000L", "5000"],
  ["float", "0.5f", 0.5],
  ["boolean", " Boolean.TRUE", true],
  ["java.lang.String", ' "10L" ', ' "10L" '],
  ["float", "0.10000000149", 0.1],
  ["boolean", "false", false],
  ["java.lang.String", "", ""],
  ["[J", '[1, "9007199254740993"]', ["1", "9007199254740993"]],
  ["javax.management.ObjectName", { objectName: "a:b=c" }, "a:b=c"],
])("the %s %j is sent as %j, and what the audit log keeps sets it again", (type, input, sent) => {
  expect(parseValue(type, input)._unsafeUnwrap()).toEqual(sent);
  expect(parseValue(type, recorded(sent, false))._unsafeUnwrap()).toEqual(sent);
});

test.each([
  ["byte", "128", "from -128 to 127"],
  ["int", "1.5", "whole number"],
  ["int", null, "must not be null"],
  ["long", 2 ** 53, "in quotes"],
  ["[J", "[9007199254740993]", "in quotes"],
  ["float", "1e39", "fits a float"],
  ["double", "", "must be a number"],
  ["boolean", "yes", "true or false"],
  ["java.lang.String", "[null]", "reads as an empty text"],
  ["[I", "1, 2", "JSON list"],
  ["java.util.Map", "{}", "cannot build"],
])("the %s %j is refused", (type, input, why) => {
  expect(parseValue(type, input)._unsafeUnwrapErr()).toContain(why);
});

test("secrets are masked at any depth, by their key or by a name beside them", () => {
  const value = { pools: [{ url: "jdbc:x://db?password=a", apiKey: { id: 1 } }], rows: [{ key: "pwd", value: "b" }] };
  expect(shown(value)).toEqual({
    pools: [{ url: `jdbc:x://db?password=${MASK}`, apiKey: MASK }],
    rows: [{ key: "pwd", value: MASK }],
  });
});

test("a list that is cut short says so", () => {
  expect(shown(Array(503).fill(0)).slice(499)).toEqual([0, "… and 3 more"]);
});

test("a name has one spelling, without its secrets", () => {
  expect(MBeanName.parse('db:name="main",url="jdbc:x://u:pw@h",token=abc,type=Pool')).toBe(
    `db:type=Pool,token=${MASK},url="jdbc:x://u:${MASK}@h",name=main`,
  );
});

test("any value survives being spelt in a name", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a,=:"*?\\\n /') }), (value) => {
      const name = { domain: "d", keys: { k: value, name: "n" } };
      expect(parseObjectName(formatName(name))).toEqual(name);
    }),
  );
});
