import { okAsync } from "neverthrow";
import { z } from "zod";
import { defineAction } from "@/lib/core/actions/definition";
import { encodeOptions, unlessRefused } from "@/lib/core/connector/operations";
import { call } from "@/lib/core/jolokia/jvm";
import { counted, formatCount, listed } from "@/lib/core/values/words";
import { readCache } from "./read";
import { CacheNameInput, cacheBean, targetOf } from "./target";

const Verification = z.object({
  checked: z.number(),
  staleTotal: z.number(),
  stale: z.array(z.object({ id: z.string(), deleted: z.boolean(), columns: z.array(z.string()) })),
});

export const verifyCache = defineAction({
  kind: "cache.verify",
  summary: "Compare the cached objects with the database, and list the stale ones",
  role: "operator",
  input: z.strictObject({ ...CacheNameInput, repair: z.boolean().optional().describe("Invalidate the stale ones") }),
  title: ({ entity, repair }) => `${repair ? "Check and repair" : "Check"} the ${entity} cache`,
  changesNothing: ({ repair }) => !repair,
  preview: (jvm, { repair = false, ...name }) =>
    readCache(jvm, name).map((cache) => ({
      target: { ...targetOf(cache), repair },
      before: { entries: cache.entries },
      after: { entries: cache.entries },
      effects: [
        `Reads the row of each cached object, and ${repair ? "invalidates the stale ones" : "leaves the cache as it is"}.`,
      ],
    })),
  apply: (jvm, { repair, ...target }) =>
    unlessRefused(
      jvm.send(call(cacheBean(target), "verify", encodeOptions({ repair })), z.unknown()),
      Verification,
    ).map(({ checked, staleTotal, stale }) => {
      const ids = stale.map(({ id }) => id);
      const found = staleTotal === 0 ? "None" : formatCount(staleTotal);
      return {
        remark: `${found} of ${counted(checked, "entry", "entries")} stale${ids.length > 0 ? `: ${listed(ids)}` : ""}.`,
        report: { checked, staleTotal, stale: ids, differences: stale },
      };
    }),
  readBack: () => okAsync({ values: {} }),
  receipt: () => okAsync({ state: "refused" as const, reason: "The check's answer was lost. Run it again." }),
});
