import { okAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "./jvm";

const Version = z.object({ config: z.object({ maxCollectionSize: z.coerce.number().positive() }) });

/**
 * The most items that the agent puts in a list, or null if it has no limit or does not say. It drops the rest without
 * a sign, and a request cannot raise the limit.
 */
export function readCollectionLimit(jvm: Jvm): Reply<number | null> {
  return jvm
    .ask({ type: "version" }, Version)
    .map(({ config }): number | null => config.maxCollectionSize)
    .orElse(() => okAsync(null));
}
