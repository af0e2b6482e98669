import { expect, test } from "vitest";
import { tallyPlaywright, tallySurefire, withVerdict } from "./reports";

test("Surefire's cases are counted by outcome, and not by what they print", () => {
  const xml = `<testsuite tests="0">
    <testcase name="passes"/>
    <testcase name="prints"><system-out><![CDATA[<error> <testcase name="quoted"/>]]></system-out></testcase>
    <testcase name="fails"><failure message="no"/></testcase>
    <testcase name="throws"><error type="Oops"/></testcase>
    <testcase name="is skipped"><skipped/></testcase>
  </testsuite>`;
  expect(tallySurefire(xml)).toEqual({ passed: 2, failed: 2 });
});

test("a flaky browser test counts as failed", () => {
  const stats = { expected: 5, unexpected: 1, flaky: 2, skipped: 3 };
  expect(tallyPlaywright(JSON.stringify({ stats }))).toEqual({ passed: 5, failed: 3 });
});

test("a tool that fails without a failed test counts as one failure", () => {
  expect(withVerdict({ passed: 4, failed: 0 }, false)).toEqual({ passed: 4, failed: 1 });
  expect(withVerdict({ passed: 4, failed: 2 }, false)).toEqual({ passed: 4, failed: 2 });
});
