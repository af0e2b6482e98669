import type { Database } from "@/lib/base/db/client";
import type { AnyAction } from "@/lib/engine/contracts/action";
import type { AnyEndpoint } from "@/lib/engine/contracts/endpoint";
import type { Job } from "@/lib/engine/contracts/job";
import type { Probe } from "@/lib/engine/readings/probe";
import type { DefaultRule } from "@/lib/services/alerts/rule";
import type { Detector } from "@/lib/services/findings/findings";

/** What a feature adds to the console. `lib/server/features.ts` lists the features. */
export interface Feature {
  probes?: readonly Probe<unknown>[];
  actions?: readonly AnyAction[];
  endpoints: readonly AnyEndpoint[];
  findings?: Detector;
  alertRules?: readonly DefaultRule[];
  jobs?: readonly Job[];
  /** Deletes the feature's old rows. Runs every minute. */
  prune?(db: Database): Promise<void>;
}
