import { expect, test } from "vitest";
import { tallyPlaywright, tallySurefire, tallyVitest, withVerdict } from "./reports";

test("Surefire's cases are counted by outcome, and not by what they print", () => {
  const xml = `<testsuite tests="0">
    <testcase name="passes" classname="Pools"/>
    <testcase name="prints"><system-out><![CDATA[<error> <testcase name="quoted"/>]]></system-out></testcase>
    <testcase name="fails" classname="Pools"><failure message="no"/></testcase>
    <testcase classname="Pools" name="throws"><error type="Oops"/></testcase>
    <testcase name="is skipped"><skipped/></testcase>
  </testsuite>`;
  expect(tallySurefire(xml)).toEqual({ passed: 2, failures: ["Pools.fails: no", "Pools.throws"] });
});

test("a failed unit test is named with its message on one line", () => {
  const assertionResults = [
    { fullName: "adds", status: "passed", failureMessages: [] },
    { fullName: "divides", status: "failed", failureMessages: ["expected 1\n  to be \u001b[31m2\u001b[39m"] },
  ];
  expect(tallyVitest(JSON.stringify({ numPassedTests: 1, testResults: [{ assertionResults }] }))).toEqual({
    passed: 1,
    failures: ["divides: expected 1 to be 2"],
  });
});

test("a flaky browser test counts as failed, at any depth", () => {
  const spec = (title, status, error?) => ({ title, file: "a.ts", tests: [{ status, results: [{ error }] }] });
  const inner = {
    specs: [spec("flakes", "flaky", { message: "late", location: { line: 7 } }), spec("off", "skipped")],
  };
  const file = { specs: [spec("works", "expected"), spec("breaks", "unexpected")], suites: [inner] };
  expect(tallyPlaywright(JSON.stringify({ suites: [file] }))).toEqual({
    passed: 1,
    failures: ["a.ts › breaks", "a.ts › flakes (line 7): late"],
  });
});

test("a tool that fails without a failed test counts as one failure", () => {
  expect(withVerdict({ passed: 4, failures: [] }, false).failures).toHaveLength(1);
  expect(withVerdict({ passed: 4, failures: ["a", "b"] }, false)).toEqual({ passed: 4, failures: ["a", "b"] });
});
