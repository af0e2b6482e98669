import { gauge } from "@/lib/core/history/metric";

export const RUNTIME_METRICS = {
  heapUsed: gauge("jvm_heap_used_bytes", "Heap in use"),
  threads: gauge("jvm_threads", "Live threads"),
};
