import pg from "pg";
import { Failure, messageOf } from "../system/failure";

export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A lost connection also fails the query in progress, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect();
  } catch (error) {
    const place = `${client.host}:${client.port}/${client.database}`;
    throw new Failure(`Cannot connect to the database at ${place}: ${messageOf(error)}`, { cause: error });
  }
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
