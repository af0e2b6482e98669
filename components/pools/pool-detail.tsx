import type { ReactNode } from "react";
import { Trials } from "@/components/actions/trials";
import { inMillis } from "@/components/history/in-millis";
import { TABS } from "@/components/shell/links";
import { Tabs } from "@/components/ui/tabs";
import { Holders } from "./holders";
import type { PoolProps } from "./pool-props";
import { PoolUse, seriesOf } from "./pool-use";
import { Saturations } from "./saturations";
import { Sizing } from "./sizing";
import { Statements } from "./statements";

export function PoolDetail(props: PoolProps): ReactNode {
  const { app, pool } = props;
  const isMeasured = pool.capabilities?.includes("pool.borrows");
  const chart = isMeasured
    ? { title: "Wait time (p99)", scale: "millis" as const, series: seriesOf(pool, "waitP99"), combine: inMillis }
    : { title: "Waiting", scale: "count" as const, series: seriesOf(pool, "waiting") };
  return (
    <>
      <Trials subject={{ unit: pool.unit, pool: pool.name }} chart={{ ...chart, app, peaks: true }} />
      {isMeasured ? (
        <Tabs
          label={`Views of the pool ${pool.name}`}
          tabs={[
            { id: "use", label: "Use", content: <PoolUse {...props} /> },
            { id: "holders", label: TABS.pool.holders, content: <Holders {...props} /> },
            { id: "saturations", label: TABS.pool.saturations, content: <Saturations {...props} /> },
            { id: "statements", label: TABS.pool.statements, content: <Statements {...props} /> },
            { id: "sizing", label: TABS.pool.sizing, content: <Sizing {...props} /> },
          ]}
        />
      ) : (
        <PoolUse {...props} />
      )}
    </>
  );
}
