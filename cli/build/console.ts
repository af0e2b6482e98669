import { existsSync, readFileSync } from "node:fs";
import { cp, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { inProject, installed } from "../project";
import type { BuildStep } from "./build";

export const distDirectory: string = inProject("dist");

const PACKAGE_OF: Record<string, string> = {
  biome: "@biomejs/biome",
  playwright: "@playwright/test",
  tsc: "typescript",
};

/** The script behind one of the installed tools, to be run with `process.execPath`. On Windows, `.bin` has no links to them. */
export function nodeTool(name: string): string {
  const folder = inProject("node_modules", PACKAGE_OF[name] ?? name);
  const { bin }: { bin: Record<string, string> } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const script = bin[name];
  if (!script) throw new Error(`${folder} has no program ${name}.`);
  return join(folder, script);
}

export const prismaClient: BuildStep = {
  name: "prisma",
  title: "Generating the database client",
  inputs: ["prisma/schema.prisma", "prisma.config.ts", "package-lock.json"],
  outputs: [inProject("lib/base/db/generated")],
  run: (tool) =>
    tool(process.execPath, [nodeTool("prisma"), "generate", "--schema", "prisma/schema.prisma"], {
      // Prisma downloads its native schema engine unless this names an executable, though `generate` never runs it.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: "1",
    }),
};

const nextServer: BuildStep = {
  name: "console",
  title: "Building the console",
  inputs: [
    ...prismaClient.inputs,
    ...["app", "components", "lib", "public", "instrumentation.ts", "proxy.ts"],
    ...["next.config.js", "postcss.config.js", "postcss.config.mjs", "tsconfig.json", "package.json"],
  ],
  outputs: [join(distDirectory, "server.js")],
  async run(tool) {
    await tool(process.execPath, [nodeTool("next"), "build"], { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" });
    await assembleDist();
  },
};

export const consoleSteps: BuildStep[] = installed ? [] : [prismaClient, nextServer];

async function assembleDist(): Promise<void> {
  const draft = inProject(".build", "dist");
  await rm(draft, { recursive: true, force: true });
  // Turbopack links to external packages, and `npm pack` drops links.
  await cp(inProject(".next", "standalone"), draft, { recursive: true, dereference: true });
  await cp(inProject(".next", "static"), join(draft, ".next", "static"), { recursive: true });
  if (existsSync(inProject("public"))) await cp(inProject("public"), join(draft, "public"), { recursive: true });
  await writeFile(join(draft, "package.json"), '{ "type": "module" }\n');
  await rm(distDirectory, { recursive: true, force: true });
  await rename(draft, distDirectory);
}
