import { LRUCache } from "lru-cache";
import { batchReads } from "@/lib/base/db/batch-reads";
import type { User } from "@/lib/base/db/generated/client";
import { type Actor, type Grant, type Identify, intersectGrants } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { hashApiToken } from "./accounts";
import { grantsOf } from "./grants";
import type { SignIn } from "./sign-in";

type Owner = Pick<User, "email" | "sso" | "groups" | "role" | "apps"> & { userId: string; key: string };

/** The session or token, and its user's role, are read afresh for every request, so a change holds at once. */
export function identifier({ db, settings }: Services, signIn: SignIn): Identify {
  const byKey = <Row extends Owner>(rows: Row[]): Map<string, Row> => new Map(rows.map((row) => [row.key, row]));
  const sessionWithId = batchReads((ids) =>
    db.direct<Owner>`
      SELECT session.id AS key, "userId", email, sso, groups, role, apps
      FROM "Session" session JOIN "User" ON "User".id = "userId" WHERE session.id = ANY(${ids}) AND "expiresAt" > ${new Date()}`.then(
      byKey,
    ),
  );
  const tokenWithHash = batchReads((hashes) =>
    db.direct<Owner & { name: string; limit: Grant; mayActThroughMcp: boolean }>`
      SELECT hash AS key, token.name, "mayActThroughMcp", json_build_object('role', token.role, 'apps', token.apps) AS limit,
        owner.id AS "userId", email, sso, groups, owner.role, owner.apps
      FROM "ApiToken" token JOIN "User" owner ON owner.id = "ownerId"
      WHERE hash = ANY(${hashes}) AND ("expiresAt" IS NULL OR "expiresAt" > ${new Date()})`.then(byKey),
  );
  // A cookie always names the same session, so its signature is checked only once.
  const sessionIds = new LRUCache<string, string>({ max: 10_000 });

  async function bySession(headers: Headers): Promise<Actor | undefined> {
    const cookie = hashApiToken(headers.get("cookie") ?? "");
    const sessionId = sessionIds.get(cookie) ?? (await signIn.sessionOf(headers))?.id;
    if (sessionId === undefined) return undefined;
    sessionIds.set(cookie, sessionId);
    const user = await sessionWithId(sessionId);
    return user && { userId: user.userId, email: user.email, grants: grantsOf(user, settings.sso?.groups), sessionId };
  }

  async function byApiToken(value: string): Promise<Actor | undefined> {
    const token = await tokenWithHash(hashApiToken(value));
    if (!token) return undefined;
    const grants = intersectGrants(grantsOf(token, settings.sso?.groups), token.limit);
    return {
      userId: token.userId,
      email: token.email,
      grants,
      token: token.name,
      mayActThroughMcp: token.mayActThroughMcp,
    };
  }

  return async (headers) => {
    const bearer = /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
    const actor = await (bearer ? byApiToken(bearer) : bySession(headers));
    return actor?.grants.length ? actor : undefined;
  };
}
