import type { BetterAuthPlugin } from "better-auth";
import { createAuthEndpoint } from "better-auth/api";
import { setSessionCookie } from "better-auth/cookies";
import * as oidc from "openid-client";
import { z } from "zod";
import { log } from "@/lib/base/log";
import type { Services } from "@/lib/engine/contracts/services";
import type { SsoSettings } from "@/lib/engine/contracts/settings/sso";
import { type Claims, needsUserInfo, withUserInfo } from "./sso-claims";
import type { SsoRefusal } from "./sso-refusals";
import { admit } from "./sso-users";

/** Groups are read only at sign-in, so this bounds how long a user who has left one keeps its role. */
const SESSION_MS = 12 * 3_600_000;
const FLOW_SECONDS = 600;

const Flow = z.object({ state: z.string(), nonce: z.string(), verifier: z.string(), next: z.string() });

/** The code flow with PKCE. openid-client does the protocol, and better-auth keeps the session. */
export function singleSignOn(services: Services, sso: SsoSettings): BetterAuthPlugin {
  const home = services.settings.url;
  const callback = `${home}/api/auth/sso/callback`;

  function landing(next: string, refusal?: SsoRefusal): string {
    const asked = URL.canParse(next, home) ? new URL(next, home) : undefined;
    const url = asked?.origin === home ? asked : new URL(home);
    url.searchParams.delete("sso");
    if (refusal) url.searchParams.set("sso", refusal);
    return url.href;
  }

  const start = createAuthEndpoint(
    "/sso/start",
    { method: "GET", query: z.object({ next: z.string().max(2000).default("/") }) },
    async (context) => {
      const { next } = context.query;
      const provider = await discover(sso).catch(logged);
      if (!provider) throw context.redirect(landing(next, "unreachable"));

      const flow = {
        state: oidc.randomState(),
        nonce: oidc.randomNonce(),
        verifier: oidc.randomPKCECodeVerifier(),
        next,
      };
      const cookie = context.context.createAuthCookie("sso", { maxAge: FLOW_SECONDS });
      await context.setSignedCookie(cookie.name, JSON.stringify(flow), context.context.secret, cookie.attributes);
      const authorization = oidc.buildAuthorizationUrl(provider, {
        redirect_uri: callback,
        scope: [...new Set(["openid", ...sso.scopes])].join(" "),
        state: flow.state,
        nonce: flow.nonce,
        code_challenge: await oidc.calculatePKCECodeChallenge(flow.verifier),
        code_challenge_method: "S256",
      });
      throw context.redirect(authorization.href);
    },
  );

  const finish = createAuthEndpoint("/sso/callback", { method: "GET", requireRequest: true }, async (context) => {
    const { createAuthCookie, secret, internalAdapter } = context.context;
    const cookie = createAuthCookie("sso");
    const stored = await context.getSignedCookie(cookie.name, secret);
    context.setCookie(cookie.name, "", { ...cookie.attributes, maxAge: 0 });
    if (!stored) throw context.redirect(landing("/", "expired"));

    const flow = Flow.parse(JSON.parse(stored));
    // Behind a proxy the request's own address is not the one that the provider was given.
    const claims = await redeem(sso, new URL(callback + new URL(context.request.url).search), flow).catch(logged);
    if (!claims) throw context.redirect(landing(flow.next, "failed"));
    const user = await admit(services, sso, claims);
    if (user.isErr()) throw context.redirect(landing(flow.next, user.error));

    const session = await internalAdapter.createSession(
      user.value.id,
      false,
      { expiresAt: new Date(Date.now() + SESSION_MS) },
      true,
    );
    await setSessionCookie(context, { session, user: user.value });
    throw context.redirect(landing(flow.next));
  });

  return { id: "beandeck-sso", endpoints: { startSingleSignOn: start, finishSingleSignOn: finish } };
}

/** At each sign-in, so that the console starts without the provider, and follows its changes. */
function discover({ issuer, clientId, clientSecret, clientAuthentication }: SsoSettings): Promise<oidc.Configuration> {
  const onLoopback = new URL(issuer).protocol === "http:";
  const authenticate = clientAuthentication === "client_secret_post" ? oidc.ClientSecretPost : oidc.ClientSecretBasic;
  return oidc.discovery(new URL(issuer), clientId, undefined, authenticate(clientSecret), {
    execute: [oidc.enableNonRepudiationChecks, ...(onLoopback ? [oidc.allowInsecureRequests] : [])],
    timeout: 10,
  });
}

async function redeem(sso: SsoSettings, answer: URL, flow: z.infer<typeof Flow>): Promise<Claims | undefined> {
  const provider = await discover(sso);
  const tokens = await oidc.authorizationCodeGrant(provider, answer, {
    expectedState: flow.state,
    expectedNonce: flow.nonce,
    pkceCodeVerifier: flow.verifier,
  });
  const claims = tokens.claims();
  if (!claims || !needsUserInfo(claims, sso) || !provider.serverMetadata().userinfo_endpoint) return claims;
  return withUserInfo(claims, await oidc.fetchUserInfo(provider, tokens.access_token, claims.sub));
}

/** The error's other fields can hold the tokens. */
function logged(error: Error & { error?: string }): undefined {
  const cause = [error.message, error.error, error.cause instanceof Error && error.cause.message].filter(Boolean);
  const hint = error.error === "invalid_client" ? "Check clientId, clientSecret and clientAuthentication" : undefined;
  log.warn({ cause: cause.join(": "), hint }, "Single sign-on failed");
  return undefined;
}
