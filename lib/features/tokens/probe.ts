import { err, ok } from "neverthrow";
import { z } from "zod";
import type { Probe } from "@/lib/core/collector/probe";
import { readSnapshots } from "@/lib/core/connector/snapshot";
import { samplesOf } from "@/lib/core/history/metric";
import { failure } from "@/lib/core/jolokia/failure";
import { TOKEN_METRICS } from "./metrics";

const Ledger = z.object({ store: z.string(), ledgerId: z.string(), issued: z.number(), revoked: z.number() });

/** Counters alone. The tokens stay in the JVM, and are searched there. */
export const tokenProbe: Probe<z.infer<typeof Ledger>> = {
  name: "tokens",
  title: "OAuth tokens",
  read: (jvm) =>
    readSnapshots(jvm, "Tokens", Ledger).andThen(([ledger]) =>
      ledger
        ? ok(ledger)
        : err(
            failure(
              "unsupported",
              "No token ledger reports here. A Spring Authorization Server needs the Beandeck starter.",
            ),
          ),
    ),
  summarize: ({ store }) => (store === "memory" ? "A ledger in memory" : "A ledger in the application's database"),
  samples: (ledger) => samplesOf(TOKEN_METRICS, ledger),
};
