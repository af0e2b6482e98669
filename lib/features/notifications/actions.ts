import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { defineAction, type Values } from "@/lib/engine/contracts/action";
import { type Listener, methodOf } from "@/lib/protocols/connector/listener";
import { connectorBean, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { lagOf, listenerHealth, tableHealth, type Verdict, worstOf } from "./health";
import { notificationsBean, readListener, type UnitListener, UnitName } from "./read";

const Input = z.strictObject({ unit: UnitName });

function readCapable(jvm: Jvm, unit: string | undefined, capability: string): Reply<UnitListener> {
  return readListener(jvm, unit).andThen((listener) =>
    listener.capabilities.includes(capability)
      ? ok(listener)
      : err(failure("unsupported", "This node's connector is too old for that. Upgrade it.")),
  );
}

function verdictOn(listener: Listener): Verdict {
  return worstOf([listenerHealth(listener), ...listener.tables.map((table) => tableHealth(listener, table))]);
}

function describeHealth(listener: Listener): Values {
  const { tables } = listener;
  return {
    health: verdictOn(listener).health,
    registered: `${tables.filter(({ registered }) => registered).length} of ${tables.length}`,
  };
}

function ofUnit(unit: string | undefined): string {
  return unit === undefined ? "" : ` of ${unit}`;
}

export const probeNow = defineAction({
  kind: "notification.probe",
  summary: "Send a heartbeat through the database and check every table's registration, now",
  role: "operator",
  input: Input,
  title: ({ unit }) => `Probe change notification${ofUnit(unit)}`,
  changesNothing: () => true,
  preview: (jvm, input) =>
    readCapable(jvm, input.unit, "notification.probe").map(({ unit }) => ({
      target: { unit },
      before: {},
      after: {},
      effects: ["Each node checks its registrations and, where it has one, sends a heartbeat through the database."],
    })),
  apply: (jvm, { unit }, operationId) => perform(jvm, notificationsBean(unit), "probe", operationId),
  readBack: (jvm, { unit }) =>
    readListener(jvm, unit).map((listener) => {
      const [lagMs, { cause }] = [lagOf(listener), verdictOn(listener)];
      const lag: Values = lagMs === null ? {} : { lag: `${lagMs.toFixed(1)} ms` };
      return { values: { ...describeHealth(listener), ...lag, ...(cause ? { cause } : {}) } };
    }),
  receipt: (jvm, { unit }, operationId) => settleOperation(jvm, connectorBean("Unit", { unit }), operationId),
});

export const reregister = defineAction({
  kind: "notification.reregister",
  summary: "Create any database objects that change notification is missing, and restart a listener that has died",
  role: "operator",
  input: Input,
  title: ({ unit }) => `Re-register change notification${ofUnit(unit)}`,
  preview: (jvm, input) =>
    readCapable(jvm, input.unit, "notification.reregister").map((listener) => ({
      target: { unit: listener.unit },
      before: describeHealth(listener),
      after: { health: "healthy", registered: `${listener.tables.length} of ${listener.tables.length}` },
      effects: [
        ...(methodOf(listener) === "triggers"
          ? ["Missing, disabled or altered triggers are created again. Writes to such a table may wait for a second."]
          : []),
        "Entries that may have missed a change are invalidated.",
      ],
    })),
  apply: (jvm, { unit }, operationId) => perform(jvm, notificationsBean(unit), "reregister", operationId),
  readBack: (jvm, { unit }) =>
    readListener(jvm, unit).map((listener) => {
      const whole = listener.state === "listening" && listener.tables.every(({ registered }) => registered);
      const { cause, fix } = verdictOn(listener);
      return { values: describeHealth(listener), mismatch: whole ? undefined : [cause, fix].filter(Boolean).join(" ") };
    }),
  receipt: (jvm, { unit }, operationId) => settleOperation(jvm, connectorBean("Unit", { unit }), operationId),
});
