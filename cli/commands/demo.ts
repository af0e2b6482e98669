import { rmSync } from "node:fs";
import { agentSteps } from "../build/agent";
import { build } from "../build/build";
import { consoleSteps } from "../build/console";
import { hibernateSteps, jvmSteps } from "../build/jvm";
import { findToolchain, type Toolchain } from "../build/toolchain";
import { acceptCommands } from "../demo/control";
import { startDirectory } from "../demo/directory";
import { consoleEnvironment } from "../demo/environment";
import { Fleet } from "../demo/fleet";
import { type DemoManifest, describeDemo, manifestFile } from "../demo/manifest";
import { allUsers, type DemoOptions, planDemo } from "../demo/plan";
import { registerNodes, seedClaimRules } from "../demo/registration";
import { writeSignOnConfig } from "../demo/sign-on";
import { DemoState } from "../demo/state";
import { startTraffic } from "../demo/traffic/traffic";
import { ADMIN_EMAIL, announce, startConsole } from "../serve/console";
import { Instance } from "../serve/instance";
import { readSettings } from "../serve/settings";
import { writeJson } from "../system/files";
import type { Lifetime } from "../system/lifetime";
import { withProgress } from "../system/progress";
import { refuseOnWindows } from "../system/windows";

type Access = DemoManifest["console"];

export async function demo(lifetime: Lifetime, options: DemoOptions): Promise<never> {
  refuseOnWindows("The demo", "Use WSL, or `beandeck serve` with DATABASE_URL.");
  const instance = await Instance.open(readSettings(), lifetime);
  const { dataDir, url } = instance.settings;
  const state = new DemoState(dataDir);
  const access: Access = {
    url,
    email: ADMIN_EMAIL,
    password: state.secret("console.password", 15),
    apiToken: `bdk_${state.secret("console.apiToken", 32)}`,
  };

  const toolchain = findToolchain();
  const samples = toolchain.map((tools) => [...jvmSteps(tools), ...(options.hibernate ? hibernateSteps(tools) : [])]);
  await build([consoleSteps, [...samples.unwrapOr([]), ...agentSteps()]], lifetime);
  if (toolchain.isOk()) {
    await startWithSamples(instance, state, access, toolchain.value, options);
    announce(url, access, [`The samples' addresses and credentials are in ${manifestFile(dataDir)}.`]);
  } else {
    await (await startConsole(instance)).ensureDemoAccess(access);
    announce(url, access, ["The console is running without the demo's applications.", toolchain.error]);
  }
  return instance.keepRunning();
}

async function startWithSamples(
  instance: Instance,
  state: DemoState,
  access: Access,
  { java }: Toolchain,
  options: DemoOptions,
): Promise<void> {
  const { lifetime } = instance;
  const { dataDir } = instance.settings;
  const plan = await planDemo(state, await instance.postgres(), process.env.BEANDECK_URL || access.url, options);
  process.env.BEANDECK_CONFIG ||= writeSignOnConfig(state.directory, plan);
  const fleet = new Fleet(instance, plan, java, state.directory);
  await startDirectory(plan.directoryPort, allUsers(plan), lifetime);
  await Promise.all([
    withProgress("Starting the sample applications", () => fleet.startAll()),
    startConsole(instance, consoleEnvironment(plan)).then((handle) => handle.ensureDemoAccess(access)),
  ]);
  await withProgress("Connecting the console to them", async () => {
    await registerNodes(access, plan);
    await seedClaimRules(access, plan);
  });
  startTraffic(plan, lifetime.signal, options.lightTraffic ? 0.1 : 1);

  const publish = (): void => {
    if (lifetime.signal.aborted) return;
    writeJson(
      manifestFile(dataDir),
      describeDemo(plan, access, (node) => fleet.pidOf(node)),
    );
  };
  await acceptCommands(dataDir, lifetime, (verb, node) => fleet[verb](node).finally(publish));
  lifetime.defer(() => rmSync(manifestFile(dataDir), { force: true }));
  publish();
}
