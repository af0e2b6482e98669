import type pg from "pg";
import { Connections } from "../../lib/base/db/connections";
import { Failure, messageOf } from "../system/failure";
import { explainConnectionError } from "./hints";

export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const connections = connectionsTo(url);
  const client = await connections.open({ connectionTimeoutMillis: 10_000 }).catch((cause: unknown) => {
    const reason = explainConnectionError(cause);
    throw new Failure(`Cannot connect to the database at ${connections.place}: ${reason}`, { cause });
  });
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

function connectionsTo(url: string): Connections {
  try {
    return new Connections(url);
  } catch (error) {
    throw new Failure(`The database's URL cannot be used: ${messageOf(error)}.`);
  }
}
