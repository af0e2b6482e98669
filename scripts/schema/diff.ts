import { readFile } from "node:fs/promises";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type * as Engine from "@prisma/schema-engine-wasm";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import { inProject } from "../../cli/project";

export const schemaFile: string = inProject("prisma", "schema.prisma");

/** The package ships no types for its bindings, though they are what its main entry re-exports. */
const engine = bindings as unknown as typeof Engine & { __wbg_set_wasm(exports: WebAssembly.Exports): void };
let loading: Promise<void> | undefined;

/**
 * The SQL that turns one Prisma schema, or nothing, into another; undefined when they need the same tables.
 * The engine insists on a connection, so `scratchUrl` names a database that may be thrown away.
 */
export async function diffSchemas(
  from: string | undefined,
  to: string,
  scratchUrl: string,
): Promise<string | undefined> {
  loading ??= loadEngine();
  await loading;
  // With no idle connections, nothing is left to fail when the database goes.
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString: scratchUrl, maxUses: 1 }));
  const schemaEngine = await engine.SchemaEngine.new({ datamodels: [["schema.prisma", to]] }, () => {}, adapter);
  const { stdout, exitCode } = await schemaEngine.diff({
    from: from === undefined ? { tag: "empty" } : datamodel(from),
    to: datamodel(to),
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  return exitCode === 0 ? undefined : (stdout ?? undefined);
}

function datamodel(content: string): Engine.DiffTarget {
  return { tag: "schemaDatamodel", files: [{ path: "schema.prisma", content }] };
}

/** By hand, because the package's main entry imports the .wasm file as a module, which Node 20 cannot. */
async function loadEngine(): Promise<void> {
  const wasm = await readFile(inProject("node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm"));
  const imports = { "./schema_engine_bg.js": bindings as unknown as WebAssembly.ModuleImports };
  const { instance } = await WebAssembly.instantiate(wasm, imports);
  engine.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
}
