import type { Database } from "../db/client";
import { hashApiToken } from "./accounts";
import { type Actor, lowerOf } from "./permission";
import type { SignIn } from "./sign-in";

export type Identify = (headers: Headers) => Promise<Actor | undefined>;

/** The role is read afresh for every request, so a change holds at once. */
export function identifier(db: Database, signIn: SignIn): Identify {
  return async (headers) => {
    const bearer = /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
    if (bearer) return byApiToken(db, bearer);
    const id = await signIn.userIdOf(headers);
    const user = id === undefined ? null : await db.user.findUnique({ where: { id } });
    return user ? { userId: user.id, email: user.email, role: user.role } : undefined;
  };
}

async function byApiToken(db: Database, value: string): Promise<Actor | undefined> {
  const token = await db.apiToken.findUnique({ where: { hash: hashApiToken(value) }, include: { owner: true } });
  if (!token || (token.expiresAt && token.expiresAt <= new Date())) return undefined;
  const { owner } = token;
  return { userId: owner.id, email: owner.email, role: lowerOf(token.role, owner.role), token: token.name };
}
