import { createHash, randomBytes } from "node:crypto";
import { hashPassword, verifyPassword } from "better-auth/crypto";
import type { Database, Transaction } from "@/lib/base/db/client";
import type { User } from "@/lib/base/db/generated/client";
import type { Role } from "@/lib/engine/contracts/permission";

export interface Account {
  email: string;
  password: string;
}

export const MIN_PASSWORD_LENGTH = 12;

/** better-auth's name for an account that signs in with a password. */
const PROVIDER = "credential";

export function generatePassword(): string {
  return randomBytes(15).toString("base64url");
}

export function generateApiToken(): string {
  return `bdk_${randomBytes(32).toString("base64url")}`;
}

/** A token is 256 random bits, so a fast hash is as safe as a slow one. */
export function hashApiToken(value: string): string {
  return createHash("sha256").update(value).digest("hex");
}

export async function createUser(
  tx: Transaction,
  { email, password }: Account,
  role: Role,
  apps: string[] = [],
): Promise<User> {
  const user = await tx.user.create({ data: { email, name: email, role, apps } });
  await setPassword(tx, user.id, password);
  return user;
}

/** Also ends the user's sessions: a password is changed because someone else may know the old one. */
export async function setPassword(
  tx: Transaction,
  userId: string,
  plain: string,
  keptSessionId?: string,
): Promise<void> {
  const password = await hashPassword(plain);
  const key = { providerId: PROVIDER, accountId: userId };
  await tx.account.upsert({
    where: { providerId_accountId: key },
    create: { ...key, userId, password },
    update: { password },
  });
  await tx.session.deleteMany({ where: { userId, id: { not: keptSessionId } } });
}

export async function hasPassword(tx: Transaction, userId: string, password: string): Promise<boolean> {
  const account = await tx.account.findFirst({ where: { userId, providerId: PROVIDER } });
  return account?.password ? verifyPassword({ hash: account.password, password }) : false;
}

export function createFirstAdmin(db: Database, account: Account): Promise<boolean> {
  return db.$transaction(async (tx) => {
    await tx.$executeRaw`LOCK TABLE "User" IN EXCLUSIVE MODE`;
    if ((await tx.user.count()) > 0) return false;
    await createUser(tx, account, "admin");
    return true;
  });
}

export function ensureDemoAccess(
  db: Database,
  { apiToken, ...account }: Account & { apiToken: string },
): Promise<void> {
  return db.$transaction(async (tx) => {
    const { email, password } = account;
    const { id } = await tx.user.upsert({
      where: { email },
      create: { email, name: email, role: "admin" },
      update: { role: "admin", apps: [] },
    });
    if (!(await hasPassword(tx, id, password))) await setPassword(tx, id, password);
    const token = { name: "demo", hash: hashApiToken(apiToken), role: "admin", ownerId: id } as const;
    await tx.apiToken.upsert({ where: { hash: token.hash }, create: token, update: token });
  });
}
