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

/** A JWT that a refresh has replaced keeps its good signature, and so is still worth revoking. */
export function isRevocable({
  status,
  format,
  expiresAt,
}: {
  status: string;
  format: string;
  expiresAt: string | null;
}): boolean {
  return (
    status === "active" ||
    (status === "replaced" && format === "jwt" && (!expiresAt || Date.parse(expiresAt) > Date.now()))
  );
}
