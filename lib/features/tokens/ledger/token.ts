export const TOKEN_STATUSES = ["active", "expired", "revoked", "used", "replaced"] as const;
export const TOKEN_KINDS = ["access", "refresh", "id", "code", "device_code"] as const;
export const TOKEN_FORMATS = ["jwt", "opaque"] as const;

export const GRANTS = [
  "authorization_code",
  "refresh_token",
  "client_credentials",
  "urn:ietf:params:oauth:grant-type:device_code",
  "urn:ietf:params:oauth:grant-type:token-exchange",
] as const;

/** "device_code" for the URN that ends in it. */
export function shortGrant(grant: string): string {
  return grant.slice(grant.lastIndexOf(":") + 1);
}

/** How long after its expiry a resource server accepts a JWT, to allow for clocks. */
const CLOCK_SKEW_MS = 60_000;

/** Resource servers accept a JWT's signature also after a refresh has replaced it, and just after it has expired. */
export function isRevocable({
  status,
  format,
  expiresAt,
}: {
  status: string;
  format: string;
  expiresAt: string | null;
}): boolean {
  if (format !== "jwt") return status === "active";
  return (
    status === "active" || (status !== "revoked" && (!expiresAt || Date.parse(expiresAt) + CLOCK_SKEW_MS > Date.now()))
  );
}
