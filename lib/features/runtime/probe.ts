import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { sumKnown } from "@/lib/base/values/collections";
import { samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { RUNTIME_METRICS } from "./metrics";

export const Runtime = z.object({
  java: z.string(),
  uptimeMs: z.number(),
  heapUsed: z.number(),
  heapMax: z.number().nullable(),
  threads: z.number(),
  gcSeconds: z.number().nullable().default(null),
  collections: z.number().nullable().default(null),
  cpuSeconds: z.number().nullable().default(null).describe("Null on a JVM that does not report it"),
});
export type Runtime = z.infer<typeof Runtime>;

const RuntimeBean = z.object({ SpecVersion: z.string(), Uptime: z.number() });
const MemoryBean = z.object({ HeapMemoryUsage: z.object({ used: z.number(), max: z.number() }) });
const ThreadingBean = z.object({ ThreadCount: z.number() });
const SystemBean = z.object({ ProcessCpuTime: z.number().nonnegative() });

export const runtimeProbe: Probe<Runtime[]> = {
  name: "runtime",
  title: "JVM",
  read: (jvm) =>
    ResultAsync.combine([
      platformBean(jvm, "Runtime", RuntimeBean),
      platformBean(jvm, "Memory", MemoryBean),
      platformBean(jvm, "Threading", ThreadingBean),
      readCollectors(jvm),
      readCpuSeconds(jvm),
    ]).map(([runtime, { HeapMemoryUsage: heap }, threading, collectors, cpuSeconds]) => [
      {
        java: runtime.SpecVersion,
        uptimeMs: runtime.Uptime,
        heapUsed: heap.used,
        heapMax: heap.max > 0 ? heap.max : null,
        threads: threading.ThreadCount,
        ...collectors,
        cpuSeconds,
      },
    ]),
  summarize: (rows) => rows.map(({ java }) => `Java ${java}`).join(),
  samples: (rows) => rows.flatMap((row) => samplesOf(RUNTIME_METRICS, row)),
};

const Collector = z.object({ CollectionCount: z.number(), CollectionTime: z.number() });

function readCollectors(jvm: Jvm): Reply<Pick<Runtime, "gcSeconds" | "collections">> {
  return jvm
    .beans("java.lang:type=GarbageCollector,*", Collector)
    .orElse(() => okAsync([]))
    .map((beans) => {
      // ZGC and Shenandoah report their concurrent cycles too, during which the application runs on.
      const pausing = beans
        .filter(({ name }) => !name.keys.name?.endsWith("Cycles"))
        .map(({ attributes }) => attributes);
      return {
        gcSeconds: sumKnown(pausing, ({ CollectionTime }) => (CollectionTime < 0 ? null : CollectionTime / 1000)),
        collections: sumKnown(pausing, ({ CollectionCount }) => (CollectionCount < 0 ? null : CollectionCount)),
      };
    });
}

/** The attribute is an extension that not every JVM has. */
function readCpuSeconds(jvm: Jvm): Reply<number | null> {
  return platformBean(jvm, "OperatingSystem", SystemBean)
    .map(({ ProcessCpuTime }): number | null => ProcessCpuTime / 1e9)
    .orElse(() => okAsync(null));
}

function platformBean<T>(jvm: Jvm, type: string, schema: z.ZodType<T> & { shape: object }): Reply<T> {
  return jvm.ask({ type: "read", mbean: `java.lang:type=${type}`, attribute: Object.keys(schema.shape) }, schema);
}
