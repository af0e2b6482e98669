import { listed } from "@/lib/base/values/words";

export const ROLES = ["viewer", "operator", "admin"] as const;
export type Role = (typeof ROLES)[number];

/** A registrar may let a JVM register itself, and nothing else. Only an API token can be one. */
export const TOKEN_ROLES = [...ROLES, "registrar"] as const;
export type TokenRole = (typeof TOKEN_ROLES)[number];

/** A role in some apps or, with none named, in all of them and in the console itself. */
export interface Grant {
  role: TokenRole;
  apps: string[];
}

export interface Actor {
  userId: string;
  email: string;
  grants: Grant[];
  /** The API token's name, when the caller used one. */
  token?: string | undefined;
  /** The token may run actions through MCP, and not only preview them. */
  mayActThroughMcp?: boolean | undefined;
  /** Set while the caller is an assistant, for the audit log. */
  through?: "MCP";
  /** The id of the session's row, when the caller used one. It is no secret. */
  sessionId?: string | undefined;
}

/** Finds who is calling, from a request's session cookie or API token. */
export type Identify = (headers: Headers) => Promise<Actor | undefined>;

/** Carries out what someone who was allowed it has asked for earlier: a timed revert, a desired setting. */
export const THE_CONSOLE: Actor = { userId: "", email: "Beandeck", grants: [{ role: "admin", apps: [] }] };

export const READ_ONLY = "The console is in read-only mode.";

/** Stands for the app in a check that any one app satisfies. */
export const SOME_APP = Symbol("some app");

/**
 * Why the actor may not, or undefined when they may. Pages show the same reason on a disabled control.
 * An app of null is the console as a whole.
 */
export function whyDenied(
  { grants }: Pick<Actor, "grants">,
  needed: TokenRole,
  app: string | null | typeof SOME_APP,
): string | undefined {
  const reaches = ({ apps }: Grant): boolean =>
    app === SOME_APP || apps.length === 0 || apps.some((each) => each === app);
  if (grants.some((grant) => reaches(grant) && includes(grant.role, needed))) return undefined;
  const limited = grants.some(({ apps }) => apps.length > 0);
  const where = typeof app === "string" ? ` for ${app}` : app === null && limited ? " for all apps" : "";
  return `This needs the ${needed} role${where}, and yours is ${describeGrants(grants)}.`;
}

/** The apps that the actor may read; undefined for all. */
export function appsOf({ grants }: Pick<Actor, "grants">): string[] | undefined {
  const reading = grants.filter(({ role }) => includes(role, "viewer"));
  return reading.some(({ apps }) => apps.length === 0) ? undefined : reading.flatMap(({ apps }) => apps);
}

/** For what belongs to one app or, with null, to every app. */
export function maySee(actor: Pick<Actor, "grants">, { app }: { app: string | null }): boolean {
  return app === null || whyDenied(actor, "viewer", app) === undefined;
}

/** What is left of the owner's grants under a token's own. */
export function intersectGrants(grants: Grant[], limit: Grant): Grant[] {
  return grants.flatMap(({ role, apps }) => {
    const lower = [limit.role, role].find((each) => includes(role, each) && includes(limit.role, each));
    const both =
      apps.length === 0 ? limit.apps : apps.filter((app) => limit.apps.length === 0 || limit.apps.includes(app));
    return lower && (both.length > 0 || apps.length === 0) ? { role: lower, apps: both } : [];
  });
}

export function describeGrants(grants: Grant[]): string {
  return grants.map(({ role, apps }) => (apps.length > 0 ? `${role} for ${listed(apps)}` : role)).join("; ") || "none";
}

export function highestRole({ grants }: Pick<Actor, "grants">): Role | undefined {
  return ROLES.findLast((role) => grants.some((grant) => grant.role === role));
}

function includes(held: TokenRole, needed: TokenRole): boolean {
  if (held === needed || held === "admin") return true;
  return held === "operator" && needed === "viewer";
}

export function nameOf({ email, token, through }: Actor): string {
  return token === undefined ? email : `${email} (API token ${token}${through ? `, through ${through}` : ""})`;
}
