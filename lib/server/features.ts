import type { AnyAction } from "@/lib/engine/contracts/action";
import type { Probe } from "@/lib/engine/readings/probe";
import { caches } from "@/lib/features/caches";
import { coverage } from "@/lib/features/coverage";
import { demo } from "@/lib/features/demo";
import type { Feature } from "@/lib/features/feature";
import { inventory } from "@/lib/features/inventory";
import { mbeans } from "@/lib/features/mbeans";
import { notifications } from "@/lib/features/notifications";
import { pools } from "@/lib/features/pools";
import { runtime } from "@/lib/features/runtime";
import { tokens } from "@/lib/features/tokens";
import { units } from "@/lib/features/units";
import { settingFindings } from "@/lib/services/desired-settings/findings";
import type { Detector } from "@/lib/services/findings/findings";
import { nodeFindings } from "@/lib/services/findings/nodes";

const typedFeatures = [
  runtime,
  inventory,
  caches,
  pools,
  units,
  notifications,
  coverage,
  tokens,
  mbeans,
  demo,
] as const satisfies readonly Feature[];

/** Any of the features, with the exact types of its endpoints and actions. */
export type KnownFeature = (typeof typedFeatures)[number];

export const features: readonly Feature[] = typedFeatures;
export const probes: readonly Probe<unknown>[] = features.flatMap((feature) => feature.probes ?? []);
export const actions: readonly AnyAction[] = features.flatMap((feature) => feature.actions ?? []);
export const detectors: readonly Detector[] = [
  nodeFindings,
  settingFindings,
  ...features.flatMap((feature) => feature.findings ?? []),
];
