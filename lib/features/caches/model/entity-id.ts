import { err, ok, okAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { plainInteger } from "@/lib/base/values/java-literal";
import { query } from "@/lib/protocols/connector/operations";
import { type CacheTarget, cacheBean } from "./target";

const Entry = z.object({ cached: z.boolean() });

/**
 * The id that is meant by one that was typed with spaces or quotes around it, or as a Java literal. A text id may really
 * have those, so the JVM decides: the id stays as typed unless it does not fit, or only the plain one is cached.
 */
export function resolveId(jvm: Jvm, cache: CacheTarget, typed: string): Reply<string> {
  const plain = plainInteger(typed);
  if (plain === typed || plain === "") return okAsync(typed);
  const isCached = (id: string): Reply<boolean> =>
    query(jvm, Entry, cacheBean(cache), "inspect", id).map(({ cached }) => cached);
  return isCached(typed)
    .andThen((cached) => (cached ? ok(typed) : isCached(plain).map((found) => (found ? plain : typed))))
    .orElse((problem) => (problem.kind === "invalid" ? isCached(plain).map(() => plain) : err(problem)));
}
