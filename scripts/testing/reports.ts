import { z } from "zod";

export interface Tally {
  passed: number;
  failed: number;
}

export function sum(tallies: Tally[]): Tally {
  return tallies.reduce((a, b) => ({ passed: a.passed + b.passed, failed: a.failed + b.failed }), {
    passed: 0,
    failed: 0,
  });
}

/** A tool can fail with no test to blame, as on a compile error. That must still show in the count. */
export function withVerdict(tally: Tally, toolSucceeded: boolean): Tally {
  return toolSucceeded ? tally : { ...tally, failed: Math.max(tally.failed, 1) };
}

/** Counts the cases themselves, because a suite's own totals leave out its nested classes. */
export function tallySurefire(xml: string): Tally {
  const markup = xml.replace(/<!\[CDATA\[[\s\S]*?\]\]>/g, "");
  const cases = markup.split("<testcase ").slice(1);
  const run = cases.filter((testCase) => !/<skipped\b/.test(testCase));
  const failed = run.filter((testCase) => /<(failure|error)\b/.test(testCase)).length;
  return { passed: run.length - failed, failed };
}

const vitestReport = z.object({ numPassedTests: z.int(), numFailedTests: z.int() });

export function tallyVitest(json: string): Tally {
  const report = vitestReport.parse(JSON.parse(json));
  return { passed: report.numPassedTests, failed: report.numFailedTests };
}

const playwrightReport = z.object({ stats: z.object({ expected: z.int(), unexpected: z.int(), flaky: z.int() }) });

/** A test that passed only when it was tried again has failed. */
export function tallyPlaywright(json: string): Tally {
  const { stats } = playwrightReport.parse(JSON.parse(json));
  return { passed: stats.expected, failed: stats.unexpected + stats.flaky };
}
