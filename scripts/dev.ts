import { build } from "../cli/build/build";
import { nodeTool, prismaClient } from "../cli/build/console";
import { projectRoot } from "../cli/project";
import { Instance } from "../cli/serve/instance";
import { readSettings } from "../cli/serve/settings";
import { Failure } from "../cli/system/failure";
import { runService } from "../cli/system/lifetime";

/** `next dev` on the data directory's database, with the accounts that `beandeck serve` or `demo` made there. */
export function main(): Promise<never> {
  return runService(async (lifetime) => {
    const instance = await Instance.open(readSettings(), lifetime);
    await build([[prismaClient]], lifetime);
    const next = instance.supervisor.run({
      name: "next-dev",
      command: process.execPath,
      args: [nodeTool("next"), "dev", "--hostname", instance.settings.host],
      cwd: projectRoot,
      env: { ...process.env, ...(await instance.prepareConsole()) },
    });
    if (!(await Promise.race([next, instance.keepRunning()]))) throw new Failure("`next dev` failed.");
  });
}
