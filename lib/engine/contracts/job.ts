import type { Services } from "./services";

/** Work that every console repeats. It must claim what it works on, because several consoles may share the database. */
export interface Job {
  name: string;
  everyMs: number;
  run(services: Services): Promise<void>;
}
