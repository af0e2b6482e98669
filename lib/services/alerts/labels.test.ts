import fc from "fast-check";
import { expect, test } from "vitest";
import { formatLabels, parseLabels } from "./labels";

test("labels are read as people type them", () => {
  expect(parseLabels(" entity = Review ,pool=main pool, ")._unsafeUnwrap()).toEqual({
    entity: "Review",
    pool: "main pool",
  });
  expect(parseLabels('a=1, b="open')._unsafeUnwrapErr()).toContain('b="open');
});

test("whatever a JVM names a thing, its labels can be read back", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.string(), (mbean, unit) => {
      expect(parseLabels(formatLabels({ mbean, unit }))._unsafeUnwrap()).toEqual({ mbean, unit });
    }),
    { examples: [["\u007f\u0085", 'a:b="c,d"']] },
  );
});
