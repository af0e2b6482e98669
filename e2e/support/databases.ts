import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { generateSecret } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { MYSQL_SERVERS, startMysql } from "./mysql";

export const DATABASES = ["postgresql", ...MYSQL_SERVERS] as const;
export type Database = (typeof DATABASES)[number];

/** Starts a server with one database, whose user may also read the server's log. Answers the JDBC URL with the password. */
export async function startJdbcDatabase(kind: Database, lifetime: Lifetime): Promise<string> {
  const [user, password] = ["app", generateSecret()];
  const login = new URLSearchParams({ user, password });
  if (kind === "postgresql") {
    const { host } = new URL(await (await startThrowawayPostgres(lifetime)).database(user, password));
    return `jdbc:postgresql://${host}/${user}?${login}`;
  }
  const server = await startMysql(kind, lifetime);
  const url = await server.database(user, password);
  await server.allowReadingLog(user);
  return `${url}?${login}`;
}
