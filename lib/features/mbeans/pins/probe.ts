import { err, errAsync, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Probe } from "@/lib/engine/readings/probe";
import { locate } from "../directory";
import { readAttribute } from "../members";
import { numberAt, shown } from "../shown-value";
import { PINNED_VALUE, type Pin, pinLabel, pinLabels } from "./pin";

export interface PinReading extends Pin {
  value: number | null;
  /** Why there is no value. */
  reason?: string;
}

export const pinProbe = probeOf([]);

function probeOf(pins: readonly Pin[]): Probe<PinReading[]> {
  return {
    name: "mbeans",
    title: "MBeans",
    // Pins follow in requests of their own, so that a slow attribute cannot cost the node its whole poll.
    read: (jvm) => canSearch(jvm).andThen(() => ResultAsync.combine(pins.map((pin) => readingOf(jvm, pin)))),
    summarize: () => "Can be browsed",
    samples: (readings) =>
      readings.flatMap((pin) =>
        pin.value === null ? [] : [{ metric: PINNED_VALUE, labels: pinLabels(pin), value: pin.value }],
      ),
    async byApp(db) {
      const all = await db.direct<
        Pin & { app: string }
      >`SELECT app, mbean, attribute, path FROM "PinnedAttribute" ORDER BY id`;
      return (app) =>
        probeOf(all.filter((pin) => pin.app === app).map(({ mbean, attribute, path }) => ({ mbean, attribute, path })));
    },
  };
}

export function readPin(jvm: Jvm, pin: Pin): Reply<number> {
  return locate(jvm, pin.mbean)
    .andThen((bean) => readAttribute(jvm, bean, pin.attribute))
    .andThen((attribute) => {
      const value = numberAt(shown(attribute), pin.path);
      if (value === undefined) return err(failure("invalid", `${pinLabel(pin)} is not a number.`));
      // History keeps single precision, and PostgreSQL refuses a whole row for one number outside it.
      const single = Math.fround(value);
      if (!Number.isFinite(single)) return err(failure("invalid", `${pinLabel(pin)} is too large to chart.`));
      return ok(single === 0 ? 0 : value);
    });
}

/** An agent's policy lasts as long as its JVM, so one answer will do. */
function canSearch(jvm: Jvm): Reply<unknown> {
  const agent = jvm.pollCache?.getOrCreate("mbeans", () => ({ searches: false })) ?? { searches: false };
  if (agent.searches) return okAsync(undefined);
  return jvm
    .ask({ type: "search", mbean: "JMImplementation:*" }, z.unknown())
    .andTee(() => Object.assign(agent, { searches: true }))
    .mapErr((cause) => (isUnreachable(cause) ? cause : failure("unsupported", cause.reason)));
}

function readingOf(jvm: Jvm, pin: Pin): Reply<PinReading> {
  return readPin(jvm, pin)
    .map((value): PinReading => ({ ...pin, value }))
    .orElse((cause) =>
      isUnreachable(cause) ? errAsync(cause) : okAsync({ ...pin, value: null, reason: cause.reason }),
    );
}
