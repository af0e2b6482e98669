import type { Transaction } from "@/lib/base/db/client";

/** Held to the end of the transaction by whoever reads an app's settings in order to write them. */
export async function lockApp(tx: Transaction, app: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(1, hashtext(${app}))`;
}
