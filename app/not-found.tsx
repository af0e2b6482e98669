import type { ReactNode } from "react";
import { EmptyState } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";

export default function NotFound(): ReactNode {
  return (
    <main className="pt-24">
      <title>Not found · Beandeck</title>
      <EmptyState title="There is no such page">
        <Link href="/" className="link">
          Go to the overview
        </Link>
      </EmptyState>
    </main>
  );
}
