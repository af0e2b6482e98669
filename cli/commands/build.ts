import { agentSteps } from "../build/agent";
import { build } from "../build/build";
import { consoleSteps } from "../build/console";
import { jvmSteps } from "../build/jvm";
import { findToolchain } from "../build/toolchain";
import type { Lifetime } from "../system/lifetime";
import { say } from "../system/progress";

export async function buildAll(lifetime: Lifetime): Promise<void> {
  const toolchain = findToolchain();
  await build([consoleSteps, [...toolchain.map(jvmSteps).unwrapOr([]), ...agentSteps()]], lifetime);
  say(toolchain.isOk() ? "The build is up to date." : `Only the console is built. ${toolchain.error}`);
}
