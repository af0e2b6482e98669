type Fields = Record<string, unknown>;
type Unit = "lab" | "archive";
/** A composite id is its two parts: `["A", 1]` for a Seat, `["DHL", 1]` for a Parcel. */
type Id = string | number | [string, number];
type Pool = "default" | "read" | "sequence" | "reports" | "LabPool";

/** The steps of one transaction in the unit `market`, in this order. `sql` runs on its connection, unknown to JPA. */
interface MarketWrite {
  renameItem?: number;
  renameStore?: number;
  name?: string;
  removeTag?: string;
  jpql?: string;
  sql?: string;
  rollBack?: "yes";
}

interface Holders {
  held: number;
  waiting: number;
}

/** What a test can make the lab do, without going through the console. */
export function hooksAt(url: string) {
  async function call<Answer>(hook: string, form: Record<string, Id> = {}): Promise<Answer> {
    const response = await fetch(`${url}/${hook}`, {
      method: "POST",
      // Not a form's type, for which a servlet container would consume the body itself.
      headers: { "content-type": "text/plain" },
      body: String(new URLSearchParams(Object.entries(form).map(([name, value]) => [name, String(value)]))),
      signal: AbortSignal.timeout(60_000),
    });
    const body = await response.text();
    if (!response.ok) throw new Error(`The lab's hook ${hook} answered ${response.status}: ${body}`);
    return JSON.parse(body);
  }

  return {
    /** Differs after each start and redeployment. */
    deployment: () => call<string>("deployment"),
    /** Through the cache. Null if there is no such row. A long past 2^53 comes as a string. */
    find: (entity: string, id: Id, unit: Unit = "lab") => call<Fields | null>("find", { unit, entity, id }),
    /** Answers how many were loaded. */
    loadAll: (entity: string, unit: Unit = "lab") => call<number>("load-all", { unit, entity }),
    /** Behind the cache's back. Answers the rows, with names in lower case, or `[{updated}]`. */
    sql: (sql: string) => call<Fields[]>("sql", { sql }),
    /** Runs `Country.all`, whose results are cached. */
    namedQuery: () => call<Fields[]>("named-query"),
    /** Changes an Account through JPA. */
    deposit: (id: Id, amount: number) => call<Fields>("deposit", { id, amount }),
    failOptimisticLock: (accountId: Id = 1) => call<true>("fail-optimistic-lock", { id: accountId }),
    /** Starts `count` threads that each keep a connection. Those that the pool cannot serve wait. */
    holdConnections: (pool: Pool, count: number) => call<Holders>("hold-connections", { pool, count }),
    connections: () => call<Holders>("connections"),
    releaseConnections: () => call<Holders>("release-connections"),
    /** The thread `lab-lock-holder` locks the cached entity, and `lab-lock-waiter` spins on it, runnable. */
    holdLock: (entity: string, id: Id) => call<Holders>("hold-lock", { entity, id }),
    releaseLock: () => call<Holders>("release-lock"),
    /** The state of entities of the unit `market` by id, through the cache. */
    marketView: (entity: string, ids: string[]) => call<Fields>("market-view", { entity, ids: ids.join("\t") }),
    /** The ids of the items in the stores of that name, from a query whose results are cached. */
    marketQuery: (name: string) => call<number[]>("market-query", { name }),
    /** The sum of all prices, from a native query whose result is cached. */
    marketTotal: () => call<number>("market-total"),
    marketSpoil: (code: string) => call("market-spoil", { code }),
    /** Loads into the cache the tags that a native query selects. */
    marketLoadTags: (sql: string) => call<number>("market-load", { sql }),
    marketWrite: (steps: MarketWrite) => call<true>("market-write", { ...steps }),
    interruptThread: (thread: string) => call<number>("market-interrupt", { thread }),
    /** Registers `lab:type=Workbench`, afresh, and `count` beans in `lab.crowd`. */
    registerMBeans: (count = 5000) => call<number>("register-mbeans", { count }),
  };
}
