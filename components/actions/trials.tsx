"use client";

import { type ComponentProps, Fragment, type ReactNode } from "react";
import { HistoryChart } from "@/components/history/history-chart";
import { listed } from "@/lib/base/values/words";
import type { Values } from "@/lib/engine/contracts/action";
import { subjectKey } from "@/lib/engine/contracts/desired-state";
import { TimerNotice, useTimers } from "./timed-reverts";

interface TrialsProps {
  subject: Values;
  /** What tells whether the change helps. */
  chart: ComponentProps<typeof HistoryChart>;
}

/** Each trial on one cache or pool, with its nodes beside the others on one chart. */
export function Trials({ subject, chart }: TrialsProps): ReactNode {
  return useTimers(chart.app)
    .filter(({ setting }) => setting?.subject === subjectKey(subject))
    .map((timer) => (
      <Fragment key={timer.id}>
        <TimerNotice app={chart.app} timer={timer} />
        <HistoryChart
          {...chart}
          title={`${chart.title}: the trial beside the other nodes`}
          lineOf={(node) => (timer.nodes.includes(node) ? `Trial on ${listed(timer.nodes, 2)}` : "Other nodes")}
        />
      </Fragment>
    ));
}
