import { join } from "node:path";
import { Lifetime } from "../system/lifetime";
import { scratchDirectory } from "../system/scratch";
import { Supervisor } from "../system/supervisor";
import { type EmbeddedPostgres, startEmbeddedPostgres } from "./embedded";

export interface ThrowawayPostgres extends Pick<EmbeddedPostgres, "database"> {
  /** Stops the server and removes its files. */
  stop(): Promise<void>;
}

/** A real PostgreSQL in a temporary folder, for tests and tools. */
export async function startThrowawayPostgres(
  lifetime: Lifetime = new Lifetime(),
  settings: string[] = [],
): Promise<ThrowawayPostgres> {
  const directory = scratchDirectory(lifetime);
  try {
    const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
    const { database } = await startEmbeddedPostgres(directory, supervisor, settings);
    return { database, stop: () => lifetime.end() };
  } catch (error) {
    await lifetime.end();
    throw error;
  }
}
