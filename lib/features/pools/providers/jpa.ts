import { connectorBean, encodeOptions, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import type { PoolDriver } from "../pool";

/** The JPA provider's own pools, as the connector reports them. */
export const provider: PoolDriver = {
  read: (jvm) =>
    readUnitSnapshots(jvm).map((units) =>
      units.flatMap(({ unit, epoch, pools }) =>
        pools.map((pool) => ({
          ...pool,
          kind: "provider" as const,
          unit,
          epoch,
        })),
      ),
    ),
  resize: (jvm, { unit, name }, { min, max }, operationId) =>
    perform(jvm, connectorBean("Pool", { unit: unit ?? "", name }), "resize", encodeOptions({ min, max }), operationId),
  receipt: (jvm, { unit }, operationId) =>
    settleOperation(jvm, connectorBean("Unit", { unit: unit ?? "" }), operationId),
  effects: () => ({
    growing: "Waiting threads get the new connections at once.",
    shrinking: "Idle connections above the maximum close now, and those in use when they are returned.",
  }),
};
