import { prismaAdapter } from "better-auth/adapters/prisma";
import { betterAuth } from "better-auth/minimal";
import { z } from "zod";
import { problem, problemResponse, validate } from "@/lib/base/http/problem";
import { CROSS_SITE, isCrossSite, jsonBodyOf } from "@/lib/base/http/request";
import { log } from "@/lib/base/log";
import { text } from "@/lib/base/values/text";
import { deriveKey } from "@/lib/base/vault";
import { failureResponse } from "@/lib/engine/api/dispatch";
import type { Services } from "@/lib/engine/contracts/services";
import { MIN_PASSWORD_LENGTH } from "./accounts";
import { forgetAttempts, mayAttempt, TOO_MANY_ATTEMPTS } from "./attempts";
import { singleSignOn } from "./sso";

/** better-auth has many more routes. Accounts change only through the API, where each change is audited. */
const OTHER_PATHS = new Set(["sign-out", "get-session", "sso/start", "sso/callback"]);

const Credentials = z.object({ email: text(254), password: text(1000) });

interface Session {
  id: string;
  userId: string;
}

export interface SignIn {
  handle(request: Request): Promise<Response>;
  sessionOf(headers: Headers): Promise<Session | undefined>;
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
    // Only the sign-in route could renew the cookie, so a session has a fixed lifetime.
    session: { expiresIn: 7 * 24 * 3600, disableSessionRefresh: true },
    rateLimit: { enabled: true, customRules: { "/sign-in/email": { window: 10, max: 10 } } },
    advanced: { cookiePrefix: "beandeck", useSecureCookies: settings.url.startsWith("https:") },
    plugins: settings.sso ? [singleSignOn(services, settings.sso)] : [],
    telemetry: { enabled: false },
    logger: { level: "error", log: (_level, message) => log.warn(message) },
  });

  async function signInWithPassword(request: Request): Promise<Response> {
    if (isCrossSite(request, settings.url)) return problemResponse(CROSS_SITE);
    const given = (await jsonBodyOf(request)).andThen((json) => validate(Credentials, json));
    if (given.isErr()) return problemResponse(given.error);
    const { email } = given.value;
    if (!(await mayAttempt(db, email))) return problemResponse(problem(429, TOO_MANY_ATTEMPTS));
    const { url, method, headers } = request;
    const response = await auth.handler(new Request(url, { method, headers, body: JSON.stringify(given.value) }));
    if (response.ok) await forgetAttempts(db, email);
    return response;
  }

  async function route(request: Request): Promise<Response> {
    const path = new URL(request.url).pathname.slice("/api/auth/".length);
    if (path === "sign-in/email" && request.method === "POST") return signInWithPassword(request);
    return OTHER_PATHS.has(path)
      ? auth.handler(request)
      : problemResponse(problem(404, "There is no such sign-in route."));
  }

  return {
    handle: (request) => route(request).catch((error: unknown) => failureResponse(db, "Signing in", error)),
    sessionOf: async (headers) => (await auth.api.getSession({ headers }))?.session,
  };
}
