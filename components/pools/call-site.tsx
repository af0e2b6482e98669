import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import { methodOf, shortMethodOf } from "@/lib/features/pools/call-site";

/** The class and method, with the file and line where they are known. The package is in the title. */
export function CallSite({ site }: { site: string }): ReactNode {
  return (
    <span title={site} className="wrap-anywhere">
      <span className="font-medium">{shortMethodOf(site)}</span>{" "}
      <span className="font-normal text-muted text-xs">{site.slice(methodOf(site).length + 1, -1)}</span>
    </span>
  );
}

/** Two lines of a statement, and all of it after a click. */
export function Sql({ children }: { children: string }): ReactNode {
  return (
    <details className="group">
      <summary className="list-none">
        <span className="line-clamp-2 text-muted group-open:line-clamp-none">
          <Code>{children}</Code>
        </span>
      </summary>
    </details>
  );
}
