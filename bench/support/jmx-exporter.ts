import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { request } from "undici";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { benchOutput } from "./bench-jvm";
import { entityNames } from "./wide-model";

/** The numbers of a snapshot. It has texts too, which the exporter is spared. */
const NUMBERS = {
  Cache: ["Size", "ExpiryMs", "Entries", "Hits", "Misses", "Versioned", "LockFailures"],
  Pool: ["Min", "Max", "Active", "Idle", "Waiting"],
};
const CACHE_TEXTS = ["Entity", "ClassName", "Type", "ExpiresAt", "Flags", "Referrers", "Details"];

/** Those of the exporter's own metrics that the console reads too. It has no setting to turn the others off. */
const JVM_METRICS = `jvm_runtime_info jvm_memory_used_bytes jvm_memory_max_bytes jvm_threads_current
  jvm_gc_collection_seconds process_cpu_seconds process_start_time_seconds`.split(/\s+/);

/** Sets jmx_exporter up at its cheapest: only the beans and attributes that are wanted, and its rules cached. */
export async function prepareExporter(entities: number, directory: string): Promise<{ flag: string; url: string }> {
  const metrics = Object.entries(NUMBERS).flatMap(([type, attributes]) =>
    attributes.map((attribute) => ({ type, attribute, name: `${type}_${attribute}`.toLowerCase() })),
  );
  const settings = {
    includeObjectNames: Object.keys(NUMBERS).map((type) => `beandeck:type=${type},*`),
    // This version takes no pattern here.
    excludeObjectNameAttributes: Object.fromEntries(
      entityNames(entities).map((entity) => [`beandeck:type=Cache,unit="wide",entity="${entity}"`, CACHE_TEXTS]),
    ),
    rules: metrics.map(({ type, attribute, name }) => ({
      pattern: `beandeck<type=${type}, unit="(\\w+)", \\w+="(\\w+)"><>${attribute}`,
      name,
      labels: { unit: "$1", [type === "Cache" ? "entity" : "pool"]: "$2" },
      type: "GAUGE",
      cache: true,
    })),
  };
  const file = join(directory, "jmx-exporter.yaml");
  writeFileSync(file, JSON.stringify(settings, null, 2));
  const port = await reservePort();
  const wanted = [...metrics.map(({ name }) => name), ...JVM_METRICS].map((name) => ["name[]", name]);
  return {
    flag: `-javaagent:${benchOutput("jmx-exporter.jar")}=${LOOPBACK}:${port}:${file}`,
    url: `${loopbackUrl(port)}/metrics?${new URLSearchParams(wanted)}`,
  };
}

/** Answers the number of series. */
export async function scrape(url: string, encoding: "gzip" | "identity"): Promise<number> {
  const { body } = await request(url, { headers: { "accept-encoding": encoding } });
  const sent = Buffer.from(await body.arrayBuffer());
  const text = String(encoding === "gzip" ? gunzipSync(sent) : sent);
  return text.match(/^\w/gm)?.length ?? 0;
}
