import { err, errAsync, ok, okAsync } from "neverthrow";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Cache } from "../model/cache";
import { type Capability, can, whyNotWithoutConnector } from "../model/capabilities";
import { readSettings } from "../model/settings";

/** A preview asks for this first, so that it refuses what the node would, with the node's own reason. */
export function requireCapability(jvm: Jvm, cache: Cache, capability: Capability): Reply<Cache> {
  // The connector's first release lists no capabilities. Only its settings tell what a store or a mapping forbids.
  const isCertain = !cache.connector || cache.capabilities || (can(cache, "type") && cache.type !== "NONE");
  if (isCertain && can(cache, capability)) return okAsync(cache);
  if (!cache.connector) return errAsync(failure("unsupported", whyNotWithoutConnector(cache)));

  const isStoreSetting = !can(cache, "type") && (capability === "resize" || capability === "expiry");
  return readSettings(jvm, cache).andThen(({ unavailable }) => {
    const reason = unavailable[capability];
    return reason ? err(failure(isStoreSetting ? "unsupported" : "refused", reason)) : ok(cache);
  });
}
