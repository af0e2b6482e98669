import { prismaAdapter } from "better-auth/adapters/prisma";
import { betterAuth } from "better-auth/minimal";
import { z } from "zod";
import { clientAddressOf } from "@/lib/base/http/client-address";
import { problem, problemResponse, validate } from "@/lib/base/http/problem";
import { CROSS_SITE, isCrossSite, jsonBodyOf } from "@/lib/base/http/request";
import { log } from "@/lib/base/log";
import { text } from "@/lib/base/values/text";
import { deriveKey } from "@/lib/base/vault";
import { failureResponse } from "@/lib/engine/api/dispatch";
import type { Services } from "@/lib/engine/contracts/services";
import { MIN_PASSWORD_LENGTH } from "./accounts";
import { Attempt, TOO_MANY_ATTEMPTS } from "./attempts";
import { isKnownBrowser, knownBrowserCookie } from "./known-browser";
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
    // Its limiter believes X-Forwarded-For, so anyone could use up another's attempts. `Attempt` limits instead.
    rateLimit: { enabled: false },
    advanced: { cookiePrefix: "beandeck", useSecureCookies: settings.url.startsWith("https:") },
    plugins: settings.sso ? [singleSignOn(services, settings.sso)] : [],
    telemetry: { enabled: false },
    logger: { level: "error", log: (_level, message) => log.warn(message) },
  });

  async function signInWithPassword(request: Request): Promise<Response> {
    if (isCrossSite(request, settings.url)) return problemResponse(CROSS_SITE);
    const given = (await jsonBodyOf(request)).andThen((json) => validate(Credentials, json));
    if (given.isErr()) return problemResponse(given.error);
    const email = given.value.email.trim().toLowerCase();
    const { url, method, headers } = request;
    const attempt = new Attempt(db);
    const allowed = isKnownBrowser(settings, email, headers)
      ? await attempt.maySignInFromKnownBrowser(email)
      : await attempt.maySignIn(email, clientAddressOf(headers, settings.trustedProxies));
    if (!allowed) return problemResponse(problem(429, TOO_MANY_ATTEMPTS));
    const response = await auth.handler(new Request(url, { method, headers, body: JSON.stringify(given.value) }));
    if (response.ok) {
      await attempt.succeeded();
      response.headers.append("set-cookie", knownBrowserCookie(settings, email));
    }
    return response;
  }

  async function route(request: Request): Promise<Response> {
    const path = new URL(request.url).pathname.slice("/api/auth/".length);
    if (path === "sign-in/email" && request.method === "POST") return signInWithPassword(request);
    if (!OTHER_PATHS.has(path)) return problemResponse(problem(404, "There is no such sign-in route."));
    if (path.startsWith("sso/")) {
      const allowed = await new Attempt(db).maySignOn(clientAddressOf(request.headers, settings.trustedProxies));
      if (!allowed) return problemResponse(problem(429, TOO_MANY_ATTEMPTS));
    }
    return auth.handler(request);
  }

  return {
    handle: (request) => route(request).catch((error: unknown) => failureResponse(db, "Signing in", error)),
    sessionOf: async (headers) => (await auth.api.getSession({ headers }))?.session,
  };
}
