import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { z } from "zod";
import { isSecretName, MASK } from "../../lib/base/values/secrets";
import { actions } from "../../lib/server/features";
import { readConfig } from "../../lib/services/config/read";
import { type Config, configSchema } from "../../lib/services/config/schema";
import { printJson } from "../api/print";
import { Failure } from "../system/failure";
import { runTask } from "../system/lifetime";

export function configOption(): Option {
  return new Option("--config <file>", "a beandeck.yaml (BEANDECK_CONFIG)");
}

/** Checks the file before anything is built or started, and names it to the server, which runs in another directory. */
export function useConfig(flag: string | undefined): void {
  const file = flag ?? process.env.BEANDECK_CONFIG;
  if (!file) return;
  checked(file);
  process.env.BEANDECK_CONFIG = resolve(file);
}

export function addConfigCommands(program: Command): void {
  const config = program.command("config").description("check a configuration file, or print its JSON Schema");
  config
    .command("check")
    .description("print a file as the console reads it, with secrets masked, or each mistake with its line")
    .argument("<file>")
    .addHelpText("after", "\nDurations are printed in milliseconds.\n\nExample:\n  beandeck config check beandeck.yaml")
    .action((file: string) => runTask(async () => printJson(masked(checked(file)))));
  config
    .command("schema")
    .description("print the JSON Schema, for editors")
    .addHelpText("after", "\nExample:\n  beandeck config schema > beandeck.schema.json")
    .action(() => runTask(async () => printJson(jsonSchema())));
}

export function jsonSchema(): object {
  // The draft that the most editors know.
  const options = { io: "input", unrepresentable: "any", target: "draft-7" } as const;
  return { title: "beandeck.yaml", ...z.toJSONSchema(configSchema(actions), options) };
}

function checked(file: string): Config {
  const config = readConfig(file, actions, process.env);
  if (config.isErr()) throw new Failure(config.error);
  return config.value;
}

/** A webhook's address is often its password. */
export function masked(config: Config): unknown {
  function mask(this: { kind?: unknown }, name: string, value: unknown): unknown {
    const secretUrl = name === "url" && (this.kind === "webhook" || this.kind === "slack");
    return typeof value === "string" && (secretUrl || isSecretName(name) || /(^k|K)ey$/.test(name)) ? MASK : value;
  }
  return JSON.parse(JSON.stringify(config, mask));
}
