import { connectorBean, encodeOptions, perform, settleTicket } from "@/lib/protocols/connector/operations";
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
  resize: (jvm, { unit, name }, { min, max }, ticket) =>
    perform(jvm, connectorBean("Pool", { unit: unit ?? "", name }), "resize", encodeOptions({ min, max }), ticket),
  receipt: (jvm, { unit }, ticket) => settleTicket(jvm, connectorBean("Unit", { unit: unit ?? "" }), ticket),
  effects: {
    growing: "Waiting threads get the new connections at once.",
    shrinking: "Idle connections above the maximum close now, and those in use when they are returned.",
  },
};
