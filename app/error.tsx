"use client";

import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/layout";

export default function Failed(): ReactNode {
  return (
    <main className="pt-24">
      <title>Error · Beandeck</title>
      <EmptyState title="The console could not show this page">
        Its database may be down. The console's log has the cause.
        <Button onClick={() => location.reload()}>Try again</Button>
      </EmptyState>
    </main>
  );
}
