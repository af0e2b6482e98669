import { prismaAdapter } from "better-auth/adapters/prisma";
import { betterAuth } from "better-auth/minimal";
import { problem, problemResponse } from "../http/problem";
import { isCrossSite } from "../http/request";
import { log } from "../lifecycle/log";
import type { Services } from "../services";
import { MIN_PASSWORD_LENGTH } from "./accounts";
import { singleSignOn } from "./sso";
import { deriveKey } from "./vault";

/** better-auth has many more routes. Accounts change only through the API, where each change is audited. */
const OPEN_PATHS = new Set(
  ["sign-in/email", "sign-out", "get-session", "sso/start", "sso/callback"].map((path) => `/api/auth/${path}`),
);

export interface SignIn {
  handle(request: Request): Promise<Response>;
  userIdOf(headers: Headers): Promise<string | undefined>;
}

export function createSignIn(services: Services): SignIn {
  const { db, settings } = services;
  const auth = betterAuth({
    baseURL: settings.url,
    secret: deriveKey(settings.secret, "sessions").toString("hex"),
    database: prismaAdapter(db, { provider: "postgresql" }),
    emailAndPassword: { enabled: true, disableSignUp: true, minPasswordLength: MIN_PASSWORD_LENGTH },
    // The console has no fixed name: it is reached as localhost, by address or through a tunnel.
    trustedOrigins: (request) =>
      request && !isCrossSite(request, settings.url) ? [request.headers.get("origin")] : [],
    // Only the sign-in route could renew the cookie, so a session has a fixed life.
    session: { expiresIn: 7 * 24 * 3600, disableSessionRefresh: true },
    rateLimit: { enabled: true, customRules: { "/sign-in/email": { window: 10, max: 10 } } },
    advanced: { cookiePrefix: "beandeck", useSecureCookies: settings.url.startsWith("https:") },
    plugins: settings.sso ? [singleSignOn(services, settings.sso)] : [],
    telemetry: { enabled: false },
    logger: { level: "error", log: (_level, message) => log.warn(message) },
  });
  return {
    handle: async (request) =>
      OPEN_PATHS.has(new URL(request.url).pathname)
        ? auth.handler(request)
        : problemResponse(problem(404, "There is no such sign-in route.")),
    userIdOf: async (headers) => (await auth.api.getSession({ headers }))?.user.id,
  };
}
