import { type Actor, type Identify, intersectGrants } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { hashApiToken } from "./accounts";
import { grantsOf } from "./grants";
import type { Session, SignIn } from "./sign-in";

/** The role is read afresh for every request, so a change holds at once. */
export function identifier(services: Services, signIn: SignIn): Identify {
  return async (headers) => {
    const bearer = /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
    const actor = await (bearer ? byApiToken(services, bearer) : bySession(services, await signIn.sessionOf(headers)));
    return actor?.grants.length ? actor : undefined;
  };
}

async function bySession({ db, settings }: Services, session: Session | undefined): Promise<Actor | undefined> {
  const user = session && (await db.user.findUnique({ where: { id: session.userId } }));
  return user
    ? { userId: user.id, email: user.email, grants: grantsOf(user, settings.sso?.groups), sessionId: session.id }
    : undefined;
}

async function byApiToken({ db, settings }: Services, value: string): Promise<Actor | undefined> {
  const token = await db.apiToken.findUnique({ where: { hash: hashApiToken(value) }, include: { owner: true } });
  if (!token || (token.expiresAt && token.expiresAt <= new Date())) return undefined;
  const { owner } = token;
  const grants = intersectGrants(grantsOf(owner, settings.sso?.groups), token);
  return { userId: owner.id, email: owner.email, grants, token: token.name };
}
