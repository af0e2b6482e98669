import type { Feature } from "@/lib/core/feature";
import { caches } from "./caches";
import { coverage } from "./coverage";
import { demo } from "./demo";
import "./finding-kinds";
import { inventory } from "./inventory";
import { mbeans } from "./mbeans";
import { notifications } from "./notifications";
import { pools } from "./pools";
import { runtime } from "./runtime";
import { tokens } from "./tokens";
import { units } from "./units";

export const features = [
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
