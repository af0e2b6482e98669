import type { PoolView } from "@/lib/features/pools/view";

export interface PoolProps {
  app: string;
  pool: PoolView;
}
