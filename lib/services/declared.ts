import type { Transaction } from "@/lib/base/db/client";
import { type Problem, problem } from "@/lib/base/http/problem";

export type DeclaredKind = "node" | "discovery" | "alert-channel" | "alert-rule" | "policy" | "setting";

export function settingKey({ app, kind, subject }: { app: string; kind: string; subject: string }): string {
  return JSON.stringify([app, kind, subject]);
}

export async function isDeclared(tx: Transaction, kind: DeclaredKind, key: string): Promise<boolean> {
  return (await tx.declared.count({ where: { kind, key } })) > 0;
}

/** The refusal of a change to something that the configuration file sets, and that its next reading would undo. */
export async function refuseIfDeclared(tx: Transaction, kind: DeclaredKind, key: string): Promise<Problem | undefined> {
  return (await isDeclared(tx, kind, key))
    ? problem(409, "The configuration file sets this. Change it there, and restart the console.")
    : undefined;
}
