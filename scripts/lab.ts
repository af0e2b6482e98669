import { Argument, Command, Option } from "commander";
import { runService } from "../cli/system/lifetime";
import { HOSTS, type HostOptions, POOL_MONITORING, SERVICES } from "../e2e/support/hosts/options";
import { startHost } from "../e2e/support/hosts/start";

/** Runs one of the tests' hosts until it is interrupted. */
export function main(): Promise<never> {
  const command = new Command("npm run lab --")
    .addArgument(new Argument("<host>").choices(HOSTS))
    .option("--connector", "add the connector", false)
    .option("--no-connected", "log a unit in at its first use")
    .addOption(new Option("--services <server>", "register this server's stock MBeans").choices(SERVICES))
    .addOption(new Option("--pool-monitoring <mode>", "how Payara monitors its pools").choices(POOL_MONITORING))
    .parse();

  return runService(async (lifetime) => {
    const options = { ...command.opts<HostOptions>(), host: command.processedArgs[0] };
    const { url, jolokia } = await startHost(options, lifetime);
    console.log(`Jolokia  ${JSON.stringify(jolokia)}\nHooks    ${url}\nCtrl-C stops it.`);
    await new Promise(() => {});
  });
}
