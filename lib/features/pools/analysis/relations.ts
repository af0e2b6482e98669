import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { connectorBean, queryJson } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";

export interface NamedRelation {
  provider: "Hibernate" | "EclipseLink";
  /** Such as "Book.author". Several relations that load the same way cannot be told apart. */
  names: string[];
  /** The entity that a to-one relation loads, where that is known. */
  entity: string | null;
}

interface Statements {
  parentSql: string;
  sql: string;
}
type Namer = (loop: Statements) => NamedRelation | undefined;

const Mapping = z.object({
  relation: z.string(),
  entity: z.string().nullable(),
  ownerTable: z.string(),
  table: z.string(),
  column: z.string(),
});
const Mappings = z.object({ relations: z.array(Mapping) });
const Queries = z.object({ queries: z.array(z.object({ sql: z.string(), relation: z.string().nullish() })) });

/** EclipseLink knows the relation that each statement loads. Of Hibernate only the mappings are known. */
export function readRelationNamer(jvm: Jvm): Reply<Namer> {
  return (
    readUnitSnapshots(jvm)
      .andThen((units) =>
        ResultAsync.combine(
          units.flatMap(({ unit, capabilities }): Reply<Namer>[] => {
            const bean = connectorBean("Unit", { unit });
            if (capabilities.includes("unit.relations"))
              return [
                queryJson(jvm, Mappings, bean, "relations").map(
                  ({ relations }) =>
                    (loop) =>
                      byMapping(relations, loop),
                ),
              ];
            return capabilities.includes("unit.queries")
              ? [
                  queryJson(jvm, Queries, bean, "queries").map(
                    ({ queries }) =>
                      (loop) =>
                        byStatement(queries, loop),
                  ),
                ]
              : [];
          }),
        ),
      )
      // A loop is worth reporting without its relation.
      .orElse(() => okAsync([]))
      .map((namers) => (loop) => namers.map((name) => name(loop)).find(Boolean))
  );
}

function byStatement(queries: z.infer<typeof Queries>["queries"], { sql }: Statements): NamedRelation | undefined {
  const names = queries.flatMap((query) => (query.sql === sql && query.relation ? [query.relation] : []));
  return names.length > 0 ? { provider: "EclipseLink", names, entity: null } : undefined;
}

export function byMapping(
  mappings: z.infer<typeof Mapping>[],
  { parentSql, sql }: Statements,
): NamedRelation | undefined {
  // Hibernate's own aliases, such as b1_0, tell its statements from those of plain JDBC.
  const [, alias, column] = /\bwhere \(?(\w+\d_\d+)\.([^\s=,]+)/i.exec(sql) ?? [];
  const table = tablesIn(sql).find((each) => each.alias === alias)?.table;
  const owners = tablesIn(parentSql).map((each) => each.table);
  const matches = mappings.filter(
    (mapping) =>
      plain(mapping.table) === table &&
      plain(mapping.column) === plain(column ?? "") &&
      owners.includes(plain(mapping.ownerTable)),
  );
  return (
    matches[0] && { provider: "Hibernate", names: matches.map(({ relation }) => relation), entity: matches[0].entity }
  );
}

function tablesIn(sql: string): { table: string; alias: string | undefined }[] {
  return [...sql.matchAll(/\b(?:from|join) \(?([^\s(]+) (\w+)/gi)].map(([, table = "", alias]) => ({
    table: plain(table),
    alias,
  }));
}

function plain(name: string): string {
  return name
    .replaceAll(/["`[\]]/g, "")
    .replace(/.*\./, "")
    .toLowerCase();
}
