import fc from "fast-check";
import { expect, test } from "vitest";
import { formatProperties, parseProperties } from "./properties";

test("any text is one value, and reads back as it was", () => {
  const property = fc.property(fc.string({ unit: "binary" }), (app) => {
    const text = formatProperties({ app, absent: undefined });
    expect(text).toMatch(/^app=[!-~]*\n$/);
    expect(parseProperties(text)).toEqual({ app });
  });
  fc.assert(property, { seed: 17 });
});

test("it reads what Java writes", () => {
  const stored = "#Fri Jan 02 03:04:05 UTC 2026\nurl=http\\://h\\:1/\nca=a\\nb\\=\napp=\\ Z\\u00FCrich \\\\u0041\n";
  expect(parseProperties(stored)).toEqual({ url: "http://h:1/", ca: "a\nb=", app: " Zürich \\u0041" });
});
