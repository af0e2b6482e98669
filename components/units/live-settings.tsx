import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { NEEDS_CONNECTOR } from "@/components/nodes/setup";
import { Fact, Facts } from "@/components/ui/facts";
import { Badge } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import { isVerbose } from "@/lib/features/units/choices";
import type { UnitDetails } from "@/lib/features/units/details";
import { type DetailsProps, LogLevelDialog, ProfilerDialog, StatementCacheDialog } from "./dialogs";

/** `nodes` are the details of every node, to point out where they differ from those shown. */
export function LiveSettings({ nodes, ...props }: DetailsProps & { nodes: UnitDetails[] }): ReactNode {
  const { app, unit, details } = props;
  const { logLevel, ownLogLevels = {}, profiler, statementCache, live } = details;

  function differ(...fields: (keyof UnitDetails)[]): ReactNode {
    const same = nodes.every((other) =>
      fields.every((field) => JSON.stringify(other[field]) === JSON.stringify(details[field])),
    );
    return same ? null : <Badge tone="warn">nodes differ</Badge>;
  }

  function control(verb: string, what: string, opens: ReactNode, disabledBecause?: string): ReactNode {
    return (
      <GuardedButton
        needs="operator"
        app={app}
        small
        look="quiet"
        aria-label={`${verb} the ${what}`}
        opens={opens}
        disabledBecause={disabledBecause}
      >
        {verb}
      </GuardedButton>
    );
  }

  const levelIsFixed = live?.logLevel === false ? "A logging framework decides this unit's level." : undefined;
  const cacheIsFixed = !statementCache.available
    ? "An external pool has to cache statements itself."
    : unit.connector
      ? undefined
      : NEEDS_CONNECTOR;
  const clear = { kind: "unit.clear-statements", unit: unit.unit } as const;
  return (
    <Facts>
      <Fact name="Log level" control={control("Change", "log level", <LogLevelDialog {...props} />, levelIsFixed)}>
        <Cell>
          <span className={isVerbose(logLevel) ? "text-warn" : undefined}>{logLevel}</span>
          {Object.entries(ownLogLevels).map(([category, level]) => (
            <Badge key={category} tone={isVerbose(level) ? "warn" : "neutral"}>
              {category}: {level}
            </Badge>
          ))}
          {differ("logLevel", "ownLogLevels")}
        </Cell>
      </Fact>
      {(!unit.connector || unit.capabilities.includes("unit.configure")) && (
        <>
          <Fact name="Profiler" control={control("Change", "profiler", <ProfilerDialog {...props} />)}>
            <Cell>
              {profiler === "NONE" ? "None" : profiler}
              {differ("profiler")}
            </Cell>
          </Fact>
          <Fact
            name="Statement cache"
            control={
              <>
                {statementCache.enabled &&
                  control(
                    "Clear",
                    "statement cache",
                    <ActionDialog app={app} title="Clear the statement cache" verb="Clear" request={clear} />,
                    cacheIsFixed,
                  )}
                {control("Change", "statement cache", <StatementCacheDialog {...props} />, cacheIsFixed)}
              </>
            }
          >
            <Cell>
              {!statementCache.available
                ? "Left to the external pool"
                : statementCache.enabled
                  ? `${counted(statementCache.size, "statement")} a connection`
                  : "Off"}
              {differ("statementCache")}
            </Cell>
          </Fact>
        </>
      )}
    </Facts>
  );
}
