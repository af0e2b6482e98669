"use client";

import { clsx } from "clsx";
import { Pin as PinIcon, PinOff } from "lucide-react";
import type { ReactNode } from "react";
import type { ApiError } from "@/components/api/client";
import { GuardedButton, useDenial } from "@/components/api/permission";
import { useWrite } from "@/components/api/queries";
import { HistoryChart } from "@/components/history/history-chart";
import { Dialog, DialogBody, DialogFooter, DismissButton, useShowDialog } from "@/components/ui/dialog";
import { Hint } from "@/components/ui/hint";
import { Notice } from "@/components/ui/status";
import type { PinView } from "@/lib/features/mbeans/pins/endpoints";
import { type Pin, pinLabel, pinSeries } from "@/lib/features/mbeans/pins/pin";

/** Pinning is undone by one click, so it asks for no confirmation, and shows a dialog only when it fails. */
function usePinning(app: string): { pin(pin: Pin): void; unpin(id: string): void; busy: boolean } {
  const show = useShowDialog();
  const add = useWrite("POST /apps/{app}/pins");
  const remove = useWrite("DELETE /apps/{app}/pins/{id}");
  const onError = ({ problem }: ApiError): void =>
    show(
      <Dialog title="The pins have not changed">
        <DialogBody>
          <Notice tone="bad">{problem.detail}</Notice>
        </DialogBody>
        <DialogFooter>
          <DismissButton primary>Close</DismissButton>
        </DialogFooter>
      </Dialog>,
    );
  return {
    pin: (body) => add.mutate({ app, body }, { onError }),
    unpin: (id) => remove.mutate({ app, id, body: {} }, { onError }),
    busy: add.isPending || remove.isPending,
  };
}

export function PinButton({ app, pin, pins }: { app: string; pin: Pin; pins: PinView[] }): ReactNode {
  const pinning = usePinning(app);
  const denied = useDenial("operator", app);
  const pinned = pins.find(({ series }) => series === pinSeries(pin));
  const inert = pinning.busy || denied !== undefined;
  return (
    <Hint text={denied ?? (pinned ? "Unpin" : "Pin to a chart")}>
      <button
        type="button"
        aria-label={`Pin ${pinLabel(pin)}`}
        aria-pressed={pinned !== undefined}
        aria-disabled={inert || undefined}
        onClick={() => inert || (pinned ? pinning.unpin(pinned.id) : pinning.pin(pin))}
        className={clsx(
          "grid size-6 shrink-0 place-items-center rounded hover:bg-raised aria-disabled:cursor-not-allowed",
          pinned ? "text-accent" : "text-muted/50 focus-visible:text-ink group-hover/number:text-ink",
        )}
      >
        <PinIcon aria-hidden className={clsx("size-3", pinned && "fill-current")} />
      </button>
    </Hint>
  );
}

interface PinChartsProps {
  app: string;
  pins: PinView[];
  /** Given where the pins are of several MBeans, each of which its chart then names. */
  onSelect?(mbean: string): void;
}

export function PinCharts({ pins, ...rest }: PinChartsProps): ReactNode {
  return (
    <div className={clsx("grid grid-cols-1 gap-4", pins.length > 1 && "xl:grid-cols-2")}>
      {pins.map((pin) => (
        <PinChart key={pin.id} pin={pin} {...rest} />
      ))}
    </div>
  );
}

function PinChart({ app, pin, onSelect }: Omit<PinChartsProps, "pins"> & { pin: PinView }): ReactNode {
  const { unpin, busy } = usePinning(app);
  const whole = pin.nodes.every(({ value }) => value === null || Number.isInteger(value));
  const failing = pin.nodes.filter(({ reason }) => reason);
  return (
    <HistoryChart
      app={app}
      title={pinLabel(pin)}
      series={[pin.series]}
      scale={whole ? "count" : "rate"}
      footer={
        <div className="flex items-start justify-between gap-2 border-t py-1 pr-1 pl-4 text-muted text-xs">
          <div className="wrap-anywhere min-w-0 py-1.5">
            {onSelect && (
              <button type="button" className="link text-left" onClick={() => onSelect(pin.mbean)}>
                {pin.mbean}
              </button>
            )}
            {failing.map(({ node, reason }) => (
              <p key={node} className="text-warn">
                {node}: {reason}
              </p>
            ))}
          </div>
          <GuardedButton
            needs="operator"
            app={app}
            small
            look="quiet"
            icon={PinOff}
            busy={busy}
            aria-label={`Unpin ${pinLabel(pin)}`}
            onClick={() => unpin(pin.id)}
          >
            Unpin
          </GuardedButton>
        </div>
      }
    />
  );
}
