export const ROLES = ["viewer", "operator", "admin"] as const;
export type Role = (typeof ROLES)[number];

export interface Actor {
  userId: string;
  email: string;
  role: Role;
  /** The API token's name, when the caller used one. */
  token?: string | undefined;
}

/** Carries out what someone who was allowed it has asked for earlier: a timed revert, a desired setting. */
export const THE_CONSOLE: Actor = { userId: "", email: "Beandeck", role: "admin" };

/** Why the actor may not, or undefined when they may. Pages show the same reason on a disabled control. */
export function denial(actor: Pick<Actor, "role">, needed: Role, app: string | null): string | undefined {
  if (lowerOf(actor.role, needed) === needed) return undefined;
  return `This needs the ${needed} role${app === null ? "" : ` for ${app}`}, and yours is ${actor.role}.`;
}

export function lowerOf(one: Role, other: Role): Role {
  return ROLES.indexOf(one) <= ROLES.indexOf(other) ? one : other;
}

export function nameOf({ email, token }: Actor): string {
  return token === undefined ? email : `${email} (API token ${token})`;
}
