import { stripVTControlCharacters } from "node:util";
import { z } from "zod";

export interface Tally {
  passed: number;
  /** One line for each test that failed. */
  failures: string[];
}

export function sum(tallies: Tally[]): Tally {
  return {
    passed: tallies.reduce((total, { passed }) => total + passed, 0),
    failures: tallies.flatMap(({ failures }) => failures),
  };
}

/** A tool can fail with no test to blame, as on a compile error. That must still show in the count. */
export function withVerdict(tally: Tally, toolSucceeded: boolean): Tally {
  if (toolSucceeded || tally.failures.length > 0) return tally;
  return { ...tally, failures: ["The tool failed outside any test. See its output."] };
}

const MAX_MESSAGE_LENGTH = 200;

function describeFailure(test: string, message = ""): string {
  const oneLine = stripVTControlCharacters(message).replace(/\s+/g, " ").trim().slice(0, MAX_MESSAGE_LENGTH);
  return oneLine ? `${test}: ${oneLine}` : test;
}

/** Counts the cases themselves, because a suite's own totals leave out its nested classes. */
export function tallySurefire(xml: string): Tally {
  const markup = xml.replace(/<!\[CDATA\[[\s\S]*?\]\]>/g, "");
  const cases = markup.split("<testcase ").slice(1);
  const run = cases.filter((testCase) => !/<skipped\b/.test(testCase));
  const failures = run
    .filter((testCase) => /<(failure|error)\b/.test(testCase))
    .map((testCase) => {
      const attribute = (name: string) => new RegExp(`\\b${name}="([^"]*)"`).exec(testCase)?.[1];
      return describeFailure(`${attribute("classname")}.${attribute("name")}`, attribute("message"));
    });
  return { passed: run.length - failures.length, failures };
}

const vitestTest = z.object({ fullName: z.string(), status: z.string(), failureMessages: z.array(z.string()) });

const vitestReport = z.object({
  numPassedTests: z.int(),
  testResults: z.array(z.object({ assertionResults: z.array(vitestTest) })),
});

export function tallyVitest(json: string): Tally {
  const report = vitestReport.parse(JSON.parse(json));
  const failures = report.testResults
    .flatMap(({ assertionResults }) => assertionResults)
    .filter(({ status }) => status === "failed")
    .map(({ fullName, failureMessages }) => describeFailure(fullName, failureMessages[0]));
  return { passed: report.numPassedTests, failures };
}

const playwrightError = z.object({ message: z.string().optional(), location: z.object({ line: z.int() }).optional() });

const playwrightSpec = z.object({
  title: z.string(),
  file: z.string(),
  tests: z.array(z.object({ status: z.string(), results: z.array(z.object({ error: playwrightError.optional() })) })),
});

const playwrightSuite = z.object({
  specs: z.array(playwrightSpec).default([]),
  get suites() {
    return z.array(playwrightSuite).optional();
  },
});

function specsOf({ specs, suites = [] }: z.infer<typeof playwrightSuite>): z.infer<typeof playwrightSpec>[] {
  return [...specs, ...suites.flatMap(specsOf)];
}

/** A test that passed only when it was tried again has failed. */
export function tallyPlaywright(json: string): Tally {
  const tests = specsOf(playwrightSuite.parse(JSON.parse(json))).flatMap(({ file, title, tests }) =>
    tests.map(({ status, results }) => ({ status, name: `${file} › ${title}`, error: results[0]?.error })),
  );
  const failures = tests
    .filter(({ status }) => status === "unexpected" || status === "flaky")
    .map(({ name, error }) =>
      describeFailure(error?.location ? `${name} (line ${error.location.line})` : name, error?.message),
    );
  return { passed: tests.filter(({ status }) => status === "expected").length, failures };
}
