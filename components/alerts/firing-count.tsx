"use client";

import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { Badge } from "@/components/ui/status";
import { formatCount } from "@/lib/base/values/words";

export function FiringCount(): ReactNode {
  const firing = useApi("GET /alerts/count", {}).data?.firing;
  if (!firing) return null;
  return (
    <span className="ml-auto flex">
      <Badge tone="bad">
        {formatCount(firing)}
        <span className="sr-only"> firing</span>
      </Badge>
    </span>
  );
}
