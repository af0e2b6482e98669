import { counter, gauge } from "@/lib/engine/readings/metric";

export const RUNTIME_METRICS = {
  heapUsed: gauge("jvm_heap_used_bytes", "Heap in use"),
  threads: gauge("jvm_threads", "Live threads"),
  gcSeconds: counter("jvm_gc_seconds_total", "Time spent collecting garbage"),
  collections: counter("jvm_gc_collections_total", "Garbage collections"),
  cpuSeconds: counter("jvm_cpu_seconds_total", "Processor time of the whole process"),
};
