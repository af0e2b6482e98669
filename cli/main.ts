import { Argument, Command } from "commander";
import { showAgent } from "./commands/agent";
import { buildAll } from "./commands/build";
import { addConfigCommands, configOption, useConfig } from "./commands/config";
import { type ConnectorOptions, provideConnector } from "./commands/connector";
import { demo } from "./commands/demo";
import { controlNode } from "./commands/demo-node";
import { runSql } from "./commands/demo-sql";
import { addListCommands } from "./commands/list";
import { addMaintenanceCommands } from "./commands/maintenance";
import { addRunCommand } from "./commands/run";
import { serve } from "./commands/serve";
import { NODE_NAMES, type NodeName } from "./demo/state";
import { addAttachCommand } from "./joining/attach";
import { addDetachCommand } from "./joining/detach";
import { addDoctorCommand } from "./joining/doctor";
import { projectVersion } from "./project";
import { type Lifetime, runService, runTask } from "./system/lifetime";

const VARIABLES = `
Variables:
  PORT               the console's port (3000)
  BEANDECK_HOST      the address it listens on (127.0.0.1)
  BEANDECK_DATA_DIR  its files (~/.local/share/beandeck; for root /var/lib/beandeck)
  DATABASE_URL       your own PostgreSQL, in place of the embedded one
  BEANDECK_SECRET    the key for sessions and stored passwords (generated)
  BEANDECK_TOKEN     the API token of commands that call a console (a running demo's)

Examples:
  beandeck attach 4711
  beandeck caches shop
  beandeck run cache.configure shop --entity Review --size 5k --dry-run
  PORT=8080 beandeck serve
  beandeck demo sql "update coupon set percent = 50 where id = 1"
  beandeck demo restart shop-2`;

export async function main(): Promise<void> {
  await createProgram().parseAsync();
}

export function createProgram(): Command {
  const program = new Command("beandeck")
    .description("An admin console for Java services.")
    .version(projectVersion())
    .showHelpAfterError("See `beandeck --help`.")
    .addHelpText("after", VARIABLES);

  program.command("serve").description("run the console").addOption(configOption()).action(configured(serve));

  const node = new Argument("<node>").choices(NODE_NAMES);
  const demoCommand = program
    .command("demo")
    .description("run the console with sample applications to watch")
    .addOption(configOption())
    .option("--hibernate", "also run the app shop-hibernate")
    .option("--light-traffic", "send the shop a tenth of the reads, to save CPU")
    .action(configured(demo));
  demoCommand
    .command("sql")
    .description("run a statement on the shop's database")
    .argument("<statement>")
    .action((statement: string) => runTask(() => runSql(statement)));
  demoCommand
    .command("restart")
    .description("restart a node, or bring back one that is down")
    .addArgument(node)
    .action((name: NodeName) => runTask(() => controlNode("restart", name)));
  demoCommand
    .command("stop")
    .description("stop a node, and leave the rest running")
    .addArgument(node)
    .action((name: NodeName) => runTask(() => controlNode("stop", name)));

  addAttachCommand(program);
  addDetachCommand(program);
  program
    .command("agent")
    .description("print where the agent's jar is, and how to use it")
    .option("--path", "print the path alone")
    .action(({ path }: { path?: true }) => runTask((lifetime) => showAgent(lifetime, { path })));
  addDoctorCommand(program);
  program
    .command("connector")
    .description("install the connector into your local Maven repository, or publish it to your team's")
    .option("--publish <url>", "deploy it to this Maven repository instead")
    .option("--server <id>", "with --publish: the <server> in Maven's settings.xml that has the credentials (beandeck)")
    .option("--settings <file>", "Maven's settings.xml, if it is not ~/.m2/settings.xml")
    .option("--oracle", "with change notification for Oracle, which downloads Oracle's JDBC driver")
    .action((options: ConnectorOptions) => runTask((lifetime) => provideConnector(lifetime, options)));
  program
    .command("build")
    .description("build what has changed, and start nothing")
    .action(() => runTask(buildAll));
  addMaintenanceCommands(program);

  addListCommands(program);
  addRunCommand(program);
  addConfigCommands(program);

  return program;
}

function configured<Options>(
  service: (lifetime: Lifetime, options: Options) => Promise<never>,
): (options: Options & { config?: string }) => Promise<never> {
  return (options) =>
    runService(async (lifetime) => {
      useConfig(options.config);
      return service(lifetime, options);
    });
}
