import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as esbuild from "esbuild";
import { agentJar, agentSteps } from "../cli/build/agent";
import { build } from "../cli/build/build";
import { consoleSteps } from "../cli/build/console";
import { inProject, projectRoot } from "../cli/project";
import { runTask } from "../cli/system/lifetime";
import { say, withProgress } from "../cli/system/progress";
import { groupBy } from "../lib/base/values/collections";
import { AGENT_JAR_NAME, NO_AGENT_JAR } from "../lib/protocols/connector/setup";

/** Builds what a package ships in place of the source: the console in dist/, and the command and the agent in bundle/. */
export function main(): Promise<never> {
  return runTask(async (lifetime) => {
    await build([consoleSteps, agentSteps()], lifetime);
    rmSync(inProject("bundle"), { recursive: true, force: true });
    await withProgress("Bundling the command", bundleCommand);
    if (agentSteps().length > 0) copyFileSync(agentJar, inProject("bundle", AGENT_JAR_NAME));
    else say(NO_AGENT_JAR);
    writeFileSync(inProject("bundle", "THIRD-PARTY.txt"), thirdPartyNotices());
  });
}

async function bundleCommand(): Promise<void> {
  await esbuild.build({
    absWorkingDir: projectRoot,
    entryPoints: ["cli/main.ts"],
    outdir: "bundle",
    bundle: true,
    splitting: true,
    external: ["pg"],
    platform: "node",
    format: "esm",
    target: "node20",
    // The CommonJS libraries in the bundle call `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
  });
}

/** Next.js does not say which libraries end up in its output, so this covers all that the build had at hand. */
function thirdPartyNotices(): string {
  const { packages }: { packages: object } = JSON.parse(
    readFileSync(inProject("node_modules", ".package-lock.json"), "utf8"),
  );
  const notices = Object.keys(packages).flatMap((path) =>
    readdirSync(inProject(path), { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(licen[cs]e|notice|copying)/i.test(entry.name))
      .map(({ name }) => ({
        library: path.replace(/.*node_modules\//, ""),
        text: readFileSync(inProject(path, name), "utf8").trim(),
      })),
  );
  return groupBy(notices, ({ text }) => text)
    .map((users) => `==== ${users.map(({ library }) => library).join(", ")}\n\n${users[0].text}\n`)
    .join("\n");
}
