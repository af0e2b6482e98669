import type { Transaction } from "@/lib/base/db/client";
import type { Alert, Prisma } from "@/lib/base/db/generated/client";
import { announceResolved } from "./outbox";

/** What one evaluation does to the alerts. A large app has hundreds pending, so they are written together. */
export class AlertWrites {
  readonly #created: Prisma.AlertCreateManyInput[] = [];
  readonly #updated: object[] = [];
  readonly #dropped: Alert["id"][] = [];
  readonly #resolved: { id: Alert["id"]; ending: string | null }[] = [];

  create(alert: Prisma.AlertCreateManyInput): void {
    this.#created.push(alert);
  }

  update(alert: Alert, changes: Partial<Alert>): void {
    this.#updated.push(Object.assign({}, alert, changes, { id: String(alert.id), labels: null }));
  }

  /** An alert that never fired leaves no trace. */
  end({ id, state }: Alert, ending: string | null): void {
    if (state === "pending") this.#dropped.push(id);
    else this.#resolved.push({ id, ending });
  }

  async store(tx: Transaction, now: number): Promise<void> {
    if (this.#dropped.length > 0) await tx.alert.deleteMany({ where: { id: { in: this.#dropped } } });
    if (this.#created.length > 0) await tx.alert.createMany({ data: this.#created });
    if (this.#updated.length > 0) {
      await tx.$executeRaw`
        UPDATE "Alert" alert
        SET (state, seen, "seenAt", "heldMs", title, detail, witnesses, "missingSince", severity, "firedAt") = (
          new.state, new.seen, new."seenAt", new."heldMs", new.title, new.detail, new.witnesses, new."missingSince",
          new.severity, new."firedAt")
        FROM json_populate_recordset(NULL::"Alert", ${JSON.stringify(this.#updated)}::text::json) new
        WHERE alert.id = new.id`;
    }
    for (const { id, ending } of this.#resolved) {
      const data = { state: "resolved", resolvedAt: new Date(now), ending } as const;
      await announceResolved(tx, await tx.alert.update({ where: { id }, data }), now);
    }
  }
}
