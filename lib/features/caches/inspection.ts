import { okAsync, type ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Problem } from "@/lib/base/http/problem";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { maskSecrets, maskTokens } from "@/lib/base/values/secrets";
import { text } from "@/lib/base/values/text";
import { type Call, endpoint, PageSize } from "@/lib/engine/contracts/endpoint";
import { type Answers, AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { listWithSources } from "@/lib/engine/fleet/combine";
import { encodeOptions, queryJson } from "@/lib/protocols/connector/operations";
import { requireCapability } from "./actions/preconditions";
import type { Cache } from "./model/cache";
import { isApplicationCache } from "./model/capabilities";
import { CacheSettings, readSettings } from "./model/settings";
import { CacheNameInput, cacheBean } from "./model/target";
import { readConnectedCache } from "./read";
import { CheckResult, readCheck } from "./staleness/check";

// What is asked of one cache on demand, node by node.

const CacheQuery = AskQuery.extend({ unit: CacheNameInput.unit });

const EntryPage = z.object({
  total: z.number().describe("The entries that match"),
  entries: z.array(
    z.object({
      id: z.string(),
      entity: z.string().describe("A subclass, in a hierarchy"),
      version: z.string().nullable(),
      ageMs: z.number().nullable().describe("Since it was read from the database"),
      valid: z.boolean().describe("False once it is invalidated or has expired"),
    }),
  ),
});
export type CacheEntry = z.infer<typeof EntryPage>["entries"][number];

const OfNode = { node: z.string() };

export const inspectionEndpoints = [
  endpoint({
    route: "GET /apps/{app}/caches/{entity}/settings",
    summary: "All of a cache's settings, on each node",
    role: "viewer",
    query: CacheQuery,
    response: listWithSources(CacheSettings.extend(OfNode)),
    handle: (call) => askCache(call, "Reading the settings", readSettings),
  }),
  endpoint({
    route: "GET /apps/{app}/caches/{entity}/entries",
    summary: "The ids or keys in a cache, on each node. It shows no column values, and counts as no lookup",
    role: "viewer",
    query: CacheQuery.extend({
      q: text(500).optional().describe("A part of the id"),
      offset: z.coerce.number<number | string>().int().min(0).max(100_000_000).default(0),
      limit: PageSize,
    }),
    response: listWithSources(EntryPage.extend(OfNode)),
    handle: (call) => {
      const { q, offset, limit } = call.query;
      const options = encodeOptions({ text: q?.trim() || undefined, offset, limit });
      return askCache(call, "Listing entries", (jvm, cache) => listEntries(jvm, cache, options));
    },
  }),
  endpoint({
    route: "GET /apps/{app}/caches/{entity}/check",
    summary: "What the latest staleness check has found on each node; its state is `never` where none has run",
    role: "viewer",
    query: CacheQuery,
    response: listWithSources(CheckResult.extend(OfNode)),
    handle: (call) =>
      askCache(call, "A staleness check", (jvm, cache) =>
        cache.check ? readCheck(jvm, cache, cache.check.ticket) : okAsync(CheckResult.parse({ state: "never" })),
      ),
  }),
] as const;

function listEntries(jvm: Jvm, cache: Cache, options: string): Reply<z.infer<typeof EntryPage>> {
  const read = (): Reply<z.infer<typeof EntryPage>> => queryJson(jvm, EntryPage, cacheBean(cache), "entries", options);
  if (!isApplicationCache(cache)) return read();
  // A key is made of a method's arguments, and those may be secrets.
  return requireCapability(jvm, cache, "list")
    .andThen(read)
    .map(({ total, entries }) => ({
      total,
      entries: entries.map((entry) => ({ ...entry, id: maskSecrets(maskTokens(entry.id)) })),
    }));
}

function askCache<Answer>(
  {
    services,
    params: { app, entity },
    query,
  }: Call<{ app: string; entity: string }, z.output<typeof CacheQuery>, unknown>,
  purpose: string,
  read: (jvm: Jvm, cache: Cache) => Reply<Answer>,
): ResultAsync<Answers<Answer>, Problem> {
  return askNodes(services, {
    ...query,
    app,
    key: [purpose, entity, query],
    read: (jvm) => readConnectedCache(jvm, { entity, unit: query.unit }, purpose).andThen((cache) => read(jvm, cache)),
  });
}
