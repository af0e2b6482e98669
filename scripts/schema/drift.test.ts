import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { withConnection } from "../../cli/database/connect";
import { migrate } from "../../cli/database/migrate";
import { startThrowawayPostgres, type ThrowawayPostgres } from "../../cli/database/throwaway";
import { diffSchemas, schemaFile } from "./diff";

const STRUCTURE = `
  SELECT concat_ws(' ', table_name, column_name, udt_name, character_maximum_length, numeric_precision, numeric_scale,
                   datetime_precision, is_nullable, column_default) AS line
    FROM information_schema.columns WHERE table_schema = 'public'
  UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL SELECT concat_ws(' ', conrelid::regclass, pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 't'
  UNION ALL SELECT concat_ws(' ', enumtypid::regtype, enumlabel) FROM pg_enum
  ORDER BY 1`;

const schema = readFileSync(schemaFile, "utf8");
let postgres: ThrowawayPostgres;
let migrated: string[];

beforeAll(async () => {
  postgres = await startThrowawayPostgres();
  const url = await postgres.database("migrated");
  await migrate(url);
  migrated = await structureOf(url);
}, 120_000);
afterAll(() => postgres.stop());

test("the migrations build what the schema describes (if not: npm run migration -- NAME)", async () => {
  expect(migrated).toEqual(await structureFrom(schema, "described"));
});

test("a model without a migration is noticed", async () => {
  const drifted = await structureFrom(`${schema}\nmodel Forgotten {\n  id Int @id\n}\n`, "drifted");
  expect(drifted.filter((line) => !migrated.includes(line))).toContain('"Forgotten" PRIMARY KEY (id)');
});

async function structureFrom(prismaSchema: string, database: string): Promise<string[]> {
  const url = await postgres.database(database);
  const sql = await diffSchemas(undefined, prismaSchema, url);
  await withConnection(url, (client) => client.query(sql ?? ""));
  return structureOf(url);
}

async function structureOf(url: string): Promise<string[]> {
  const { rows } = await withConnection(url, (client) => client.query<{ line: string }>(STRUCTURE));
  return rows.map(({ line }) => line).filter((line) => !line.includes("_prisma_migrations"));
}
