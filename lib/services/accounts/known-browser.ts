import { createHmac, timingSafeEqual } from "node:crypto";
import { deriveKey } from "@/lib/base/vault";
import type { Settings } from "@/lib/engine/contracts/settings/settings";

const COOKIE = "beandeck.known_browser";
const YEAR_SECONDS = 365 * 24 * 3600;

/** Marks a browser in which this account has signed in. It grants nothing but attempts that strangers cannot use up. */
export function knownBrowserCookie(settings: Settings, email: string): string {
  const secure = settings.url.startsWith("https:") ? "; Secure" : "";
  // Without a Path, it is sent only to the sign-in routes.
  return `${COOKIE}=${markOf(settings, email)}; Max-Age=${YEAR_SECONDS}; HttpOnly; SameSite=Strict${secure}`;
}

export function isKnownBrowser(settings: Settings, email: string, headers: Headers): boolean {
  const expected = Buffer.from(`${COOKIE}=${markOf(settings, email)}`);
  const cookies = (headers.get("cookie") ?? "").split(";").map((cookie) => Buffer.from(cookie.trim()));
  return cookies.some((cookie) => cookie.length === expected.length && timingSafeEqual(cookie, expected));
}

function markOf({ secret }: Settings, email: string): string {
  return createHmac("sha256", deriveKey(secret, "known browsers")).update(email).digest("base64url");
}
