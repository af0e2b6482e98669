import type pg from "pg";
import { withConnection } from "../database/connect";
import { runningDemo } from "../demo/control";
import { dataDirectory } from "../serve/settings";
import { Failure, messageOf } from "../system/failure";

type TextResult = Pick<pg.QueryArrayResult<(string | null)[]>, "command" | "rowCount" | "rows"> & {
  fields: { name: string }[];
};

/** Leaves every value as PostgreSQL wrote it. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };

export async function runSql(statement: string): Promise<void> {
  if (!statement.trim()) throw new Failure("The statement is empty.");
  const { shopDatabaseUrl } = runningDemo(dataDirectory());
  const answer = await withConnection(shopDatabaseUrl, (client) =>
    client.query({ text: statement, rowMode: "array", types: AS_TEXT }).catch((error: unknown) => {
      throw new Failure(`PostgreSQL refused the statement: ${messageOf(error)}`);
    }),
  );
  // Several statements give a list of results.
  console.log([answer].flat().map(formatResult).join("\n"));
}

function formatResult({ command, rowCount, fields, rows }: TextResult): string {
  if (fields.length === 0) return [command, rowCount].filter((part) => part !== null).join(" ");
  const table = [fields.map(({ name }) => name), ...rows.map((row) => row.map((cell) => cell ?? "NULL"))];
  const widths = fields.map((_, column) => table.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0));
  const lines = table.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  "));
  return [...lines.map((line) => line.trimEnd()), `(${rows.length} ${rows.length === 1 ? "row" : "rows"})`].join("\n");
}
