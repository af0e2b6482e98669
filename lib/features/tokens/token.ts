export const TOKEN_STATUSES = ["active", "expired", "revoked", "used", "replaced"] as const;
export const TOKEN_KINDS = ["access", "refresh", "id", "code", "device_code"] as const;
