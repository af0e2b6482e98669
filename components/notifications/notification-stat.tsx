import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { Stat } from "@/components/ui/layout";
import { Dash } from "@/components/ui/reading";

export function NotificationStat({ app }: { app: string }): ReactNode {
  const tables =
    useApi("GET /apps/{app}/notifications", { app }).data?.items.filter(({ reading }) => reading === "fresh") ?? [];
  const known = tables.length > 0;
  return (
    <Stat label="Notifications" note={known && "tables healthy"}>
      {known ? `${tables.filter(({ health }) => health === "healthy").length} of ${tables.length}` : <Dash />}
    </Stat>
  );
}
