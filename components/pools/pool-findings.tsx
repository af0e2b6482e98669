import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { FindingRows } from "@/components/findings/finding-list";
import { Panel } from "@/components/ui/layout";
import type { PoolProps } from "./pool-props";

/** The open findings of one kind about this pool, above the evidence for them. */
export function PoolFindings({ app, pool, kind }: PoolProps & { kind: string }): ReactNode {
  const all = useApi("GET /apps/{app}/findings", { app, query: { dismissed: "false" } }).data?.items ?? [];
  const findings = all.filter((finding) => finding.kind === kind && finding.subject.pool === pool.name);
  return (
    findings.length > 0 && (
      <Panel>
        <FindingRows app={app} findings={findings} />
      </Panel>
    )
  );
}
