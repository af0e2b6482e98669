import { pathToFileURL } from "node:url";
import { tsImport } from "tsx/esm/api";
import { build } from "../../cli/build/build";
import { prismaClient } from "../../cli/build/console";
import { inProject } from "../../cli/project";
import type { Lifetime } from "../../cli/system/lifetime";
import type { Database } from "../../lib/base/db/client";

/** Loads a file that needs the database client. The benchmarks are bundled before that client has been generated. */
export async function loadWithDatabaseClient<Module>(file: string, lifetime: Lifetime): Promise<Module> {
  await build([[prismaClient]], lifetime);
  return tsImport(pathToFileURL(inProject(file)).href, import.meta.url);
}

export async function connect(url: string, lifetime: Lifetime): Promise<Database> {
  const client: typeof import("../../lib/base/db/client") = await loadWithDatabaseClient(
    "lib/base/db/client.ts",
    lifetime,
  );
  return client.openDatabase(url);
}
