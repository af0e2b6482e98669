import type { ReactNode } from "react";
import { ConnectorSetup } from "@/components/nodes/setup";
import { Code, Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { distinct } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import { MISSING_SOURCES, type MissingSource } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";

const MONITORING_COMMAND =
  "set configs.config.server-config.monitoring-service.module-monitoring-levels.jdbc-connection-pool=HIGH";

const REMEDIES: Record<MissingSource, (pools: string) => ReactNode> = {
  connector: () => (
    <>
      EclipseLink's own MBeans report only a pool's minimum and maximum. The Beandeck connector adds active, idle and
      waiting, the read and sequence pools, and a resize that wakes waiting threads.
    </>
  ),
  "payara-monitoring": (pools) => (
    <>
      Payara has no counts for {pools}. It counts a pool from its first use, and only after the asadmin command{" "}
      <Code>{MONITORING_COMMAND}</Code>.
    </>
  ),
  "payara-agent": (pools) => (
    <>
      Payara's counters for {pools} are stuck at 0, so they are not shown. Start the server with{" "}
      <Code>-javaagent:flashlight-agent.jar</Code>, which Payara Micro's jar holds in <Code>MICRO-INF/runtime</Code>.
    </>
  ),
};

/** One notice for each reason why counts are missing, however many pools and nodes share it. */
export function MissingSourceNotices({ pools }: { pools: PoolView[] }): ReactNode {
  return MISSING_SOURCES.map((lack) => {
    const affected = pools.filter(({ nodes }) => nodes.some(({ lacks }) => lacks === lack));
    return (
      affected.length > 0 && (
        <Notice key={lack} tone="neutral">
          {REMEDIES[lack](listed(distinct(affected.map(({ name }) => name))))}
        </Notice>
      )
    );
  });
}

export function PoolSetup(): ReactNode {
  return (
    <>
      <ConnectorSetup />
      <p>On Payara, run these with asadmin, or put them in Payara Micro's post-boot command file:</p>
      <Snippet label="Payara's commands">{`${MONITORING_COMMAND}\nset-amx-enabled true`}</Snippet>
    </>
  );
}
