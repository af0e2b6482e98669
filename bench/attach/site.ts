import { Lifetime } from "../../cli/system/lifetime";
import { reservePort } from "../../cli/system/ports";
import { type Bookshop, startBookshop } from "../../e2e/support/bookshop";
import type { Served } from "../support/served";

export interface Site {
  jar: string;
  served: Served;
  lifetime: Lifetime;
  /** Those with which an agent reaches the console. */
  variables: Record<string, string>;
}

/** Runs the bookshop with the JVM's default compilers and collector. Given an app, it starts with the agent. */
export async function withBookshop<T>(
  { jar, lifetime, variables }: Site,
  app: string | undefined,
  work: (shop: Bookshop) => Promise<T>,
): Promise<T> {
  const running = new Lifetime();
  lifetime.defer(() => running.end());
  const flags = app === undefined ? [] : [`-javaagent:${jar}=app=${app},port=${await reservePort()}`];
  try {
    const tuning = ["-Xms512m", "-Xmx512m"];
    return await work(await startBookshop({ boot: "3", tuning, flags, environment: variables }, running));
  } finally {
    await running.end();
  }
}
