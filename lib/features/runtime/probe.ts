import { ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Probe } from "@/lib/core/collector/probe";
import { samplesOf } from "@/lib/core/history/metric";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { RUNTIME_METRICS } from "./metrics";

export const Runtime = z.object({
  java: z.string(),
  uptimeMs: z.number(),
  heapUsed: z.number(),
  heapMax: z.number().nullable(),
  threads: z.number(),
});
export type Runtime = z.infer<typeof Runtime>;

export const runtimeProbe: Probe<Runtime[]> = {
  name: "runtime",
  title: "JVM",
  read: (jvm) =>
    ResultAsync.combine([
      platformBean(jvm, "Runtime", z.object({ SpecVersion: z.string(), Uptime: z.number() })),
      platformBean(jvm, "Memory", z.object({ HeapMemoryUsage: z.object({ used: z.number(), max: z.number() }) })),
      platformBean(jvm, "Threading", z.object({ ThreadCount: z.number() })),
    ]).map(([runtime, { HeapMemoryUsage: heap }, threading]) => [
      {
        java: runtime.SpecVersion,
        uptimeMs: runtime.Uptime,
        heapUsed: heap.used,
        heapMax: heap.max > 0 ? heap.max : null,
        threads: threading.ThreadCount,
      },
    ]),
  summarize: (rows) => rows.map(({ java }) => `Java ${java}`).join(),
  samples: (rows) => rows.flatMap((row) => samplesOf(RUNTIME_METRICS, row)),
};

function platformBean<T>(jvm: Jvm, type: string, schema: z.ZodType<T> & { shape: object }): Reply<T> {
  return jvm.ask({ type: "read", mbean: `java.lang:type=${type}`, attribute: Object.keys(schema.shape) }, schema);
}
