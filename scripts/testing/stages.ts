import { readFileSync, rmSync } from "node:fs";
import { agentSteps } from "../../cli/build/agent";
import { build, withBuildLock } from "../../cli/build/build";
import { consoleSteps, nodeTool } from "../../cli/build/console";
import { listFiles } from "../../cli/build/fingerprint";
import { hibernateSteps, jvmSteps, mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { inProject, projectRoot } from "../../cli/project";
import { readIfPresent } from "../../cli/system/files";
import { Lifetime } from "../../cli/system/lifetime";
import type { Supervisor } from "../../cli/system/supervisor";
import { buildBookshop } from "../../e2e/support/bookshop";
import { DATABASES, startJdbcDatabase } from "../../e2e/support/databases";
import { buildLab } from "../../e2e/support/hosts/build";
import { HOSTS, type HostName } from "../../e2e/support/hosts/options";
import { buildLoginServer } from "../../e2e/support/login-server";
import { findBrowser } from "./browser";
import { sum, type Tally, tallyPlaywright, tallySurefire, tallyVitest, withVerdict } from "./reports";

export interface Context {
  lifetime: Lifetime;
  supervisor: Supervisor;
  /** A folder for this run's reports. */
  scratch: string;
}

export interface Stage {
  name: string;
  /** The stage whose failure makes this one pointless. */
  needs?: string;
  /** Runs only when it is asked for by name. */
  onRequest?: true;
  run(context: Context): Promise<Tally>;
}

/** Only tests count as passed; a check that holds adds nothing. */
export const NO_TESTS: Tally = { passed: 0, failures: [] };

const OLDER_VERSIONS = [
  "eclipselink-2.7",
  "eclipselink-4.0",
  "hibernate-6.2",
  "hibernate-6.6",
  "hibernate-7.1",
  "spring-boot-3.5",
]
  .map((version) => `compatibility/${version}`)
  .join(",");

const DEMO_HOSTS: HostName[] = ["eclipselink-4.0", "eclipselink-5.0"];

/** The quickest stages come first, so that most mistakes are reported within a minute. */
export const STAGES: Stage[] = [
  { name: "lint", run: (context) => check(context, "biome", ["check"]) },
  { name: "types", run: (context) => check(context, "tsc", []) },
  { name: "unused", run: (context) => check(context, "knip", ["--no-progress"]) },
  { name: "unit", run: (context) => unitTests(context, "--exclude=**/*.extended.test.ts") },
  {
    name: "jvm",
    run: (context) => jvmTests(context, ["-Plint,agent,bookshop,lab,oracle,bench,hibernate,released", "verify"]),
  },
  { name: "build", run: buildEverything },
  {
    name: "e2e",
    needs: "build",
    run: (context) => browserTests(context, "main", DEMO_HOSTS),
  },
  { name: "slow-unit", onRequest: true, run: (context) => unitTests(context, ".extended.test.ts") },
  {
    name: "extended",
    needs: "build",
    onRequest: true,
    run: (context) => browserTests(context, "extended", DEMO_HOSTS),
  },
  {
    name: "versions",
    onRequest: true,
    run: (context) => jvmTests(context, ["-Pcompatibility", "-pl", OLDER_VERSIONS, "-am", "package"]),
  },
  { name: "ledgers", onRequest: true, run: ledgerTests },
  {
    name: "hosts",
    needs: "build",
    onRequest: true,
    async run(context) {
      await buildBookshop(context.lifetime);
      await buildLoginServer(context.lifetime);
      return browserTests(context, "hosts", HOSTS);
    },
  },
  {
    name: "operations",
    needs: "build",
    onRequest: true,
    run: (context) => playwright(context, "operations", "--config=e2e/operations/playwright.config.ts"),
  },
  {
    name: "faults",
    needs: "build",
    onRequest: true,
    async run(context) {
      await buildLab(["eclipselink-5.0"], requireToolchain().maven, context.lifetime);
      return playwright(context, "faults", "--config=e2e/faults/playwright.config.ts");
    },
  },
];

async function check(context: Context, tool: string, args: string[]): Promise<Tally> {
  return withVerdict(NO_TESTS, await runNodeTool(context, tool, args));
}

/** The token connector's tests again, on each real database that can hold its ledger. */
async function ledgerTests(context: Context): Promise<Tally> {
  const tallies = [];
  for (const kind of DATABASES) {
    const server = new Lifetime();
    context.lifetime.defer(() => server.end());
    const selection = [
      "-pl",
      "connector-oauth",
      "-am",
      "-Dtest=**/oauth/*Test",
      "-Dsurefire.failIfNoSpecifiedTests=false",
      "test",
    ];
    tallies.push(await jvmTests(context, selection, { BEANDECK_TEST_DATABASE: await startJdbcDatabase(kind, server) }));
    await server.end();
  }
  return sum(tallies);
}

async function jvmTests(
  { lifetime }: Context,
  selection: string[],
  variables: Record<string, string> = {},
): Promise<Tally> {
  const { maven } = requireToolchain();
  const reports = (): string[] =>
    listFiles(projectRoot, "jvm", /\/(src|classes|test-classes)$/)
      .filter((file) => /\/surefire-reports\/TEST-.*\.xml$/.test(file))
      .map((file) => inProject(file));

  return withBuildLock(lifetime, async (supervisor) => {
    for (const stale of reports()) rmSync(stale);
    const args = mavenArguments("--fail-at-end", "--threads=2", ...selection);
    const env = { ...process.env, ...mavenEnvironment(), ...variables };
    const succeeded = await supervisor.run({ name: "maven", command: maven, args, cwd: projectRoot, env });
    return withVerdict(sum(reports().map((file) => tallySurefire(readFileSync(file, "utf8")))), succeeded);
  });
}

async function unitTests(context: Context, selection: string): Promise<Tally> {
  const report = `${context.scratch}/vitest.json`;
  const args = ["run", selection, "--reporter=default", "--reporter=json", `--outputFile.json=${report}`];
  const succeeded = await runNodeTool(context, "vitest", args);
  return readReport(report, tallyVitest, succeeded);
}

async function buildEverything({ lifetime }: Context): Promise<Tally> {
  const toolchain = requireToolchain();
  await build([consoleSteps, [...jvmSteps(toolchain), ...hibernateSteps(toolchain), ...agentSteps()]], lifetime);
  return NO_TESTS;
}

async function browserTests(context: Context, project: string, hosts: readonly HostName[]): Promise<Tally> {
  await buildLab(hosts, requireToolchain().maven, context.lifetime);
  return playwright(context, project, `--project=${project}`);
}

async function playwright(context: Context, name: string, selection: string): Promise<Tally> {
  const report = `${context.scratch}/playwright-${name}.json`;
  const env = { BEANDECK_BROWSER: await findBrowser(), PLAYWRIGHT_JSON_OUTPUT_FILE: report };
  const succeeded = await runNodeTool(context, "playwright", ["test", selection, "--reporter=list,json"], env);
  return readReport(report, tallyPlaywright, succeeded);
}

function readReport(file: string, tally: (json: string) => Tally, succeeded: boolean): Tally {
  const json = readIfPresent(file);
  return json === undefined ? withVerdict(NO_TESTS, false) : withVerdict(tally(json), succeeded);
}

function runNodeTool(
  { supervisor }: Context,
  name: string,
  args: string[],
  env: Record<string, string> = {},
): Promise<boolean> {
  return supervisor.run({
    name,
    command: process.execPath,
    args: [nodeTool(name), ...args],
    cwd: projectRoot,
    env: { ...process.env, ...env },
    // Only on SIGINT does Playwright stop the demo that it started.
    stopSignal: "SIGINT",
    graceMs: 20_000,
  });
}
