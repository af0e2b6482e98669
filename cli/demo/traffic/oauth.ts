import { createHash } from "node:crypto";
import { z } from "zod";
import { generateSecret } from "../../system/files";
import type { Client, User } from "../plan";
import { type Reply, send } from "./http";

const tokenResponse = z.object({ access_token: z.string(), refresh_token: z.string().optional() });
export type Tokens = z.infer<typeof tokenResponse>;

/** An OAuth client of the sample authorization server, which also plays the user's browser in the code flow. */
export class OAuthClient {
  constructor(
    private readonly serverUrl: string,
    private readonly client: Client,
    private readonly redirectUri: string,
  ) {}

  clientCredentials(scope: string): Promise<Tokens> {
    return this.#token({ grant_type: "client_credentials", scope });
  }

  refresh(refreshToken: string): Promise<Tokens> {
    return this.#token({ grant_type: "refresh_token", refresh_token: refreshToken });
  }

  async codeFlow(user: Pick<User, "username" | "password">, scope: string): Promise<Tokens> {
    return this.codeFlowInSession(await this.signIn(user), scope);
  }

  async codeFlowInSession(cookie: string, scope: string): Promise<Tokens> {
    const verifier = generateSecret(32);
    const query = new URLSearchParams({
      response_type: "code",
      client_id: this.client.id,
      redirect_uri: this.redirectUri,
      scope,
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
    });

    const { headers } = await send(`${this.serverUrl}/oauth2/authorize?${query}`, { headers: { cookie } });
    const code = new URL(String(headers.location), this.serverUrl).searchParams.get("code");
    if (!code) throw new Error("No code was issued, so the user is not signed in");
    return this.#token({
      grant_type: "authorization_code",
      code,
      code_verifier: verifier,
      redirect_uri: this.redirectUri,
    });
  }

  /** Answers the session's cookie. */
  async signIn({ username, password }: Pick<User, "username" | "password">): Promise<string> {
    const form = await send(`${this.serverUrl}/login`);
    const _csrf = /name="_csrf"[^>]*value="([^"]+)"/.exec(form.text)?.[1] ?? "";
    const body = new URLSearchParams({ username, password, _csrf });
    return cookieOf(await send(`${this.serverUrl}/login`, { headers: { cookie: cookieOf(form) }, body }));
  }

  async #token(parameters: Record<string, string>): Promise<Tokens> {
    const authorization = `Basic ${btoa(`${this.client.id}:${this.client.secret}`)}`;
    const body = new URLSearchParams(parameters);
    const { status, text } = await send(`${this.serverUrl}/oauth2/token`, { headers: { authorization }, body });
    if (status !== 200) throw new Error(`The ${parameters.grant_type} grant was answered with ${status}: ${text}`);
    return tokenResponse.parse(JSON.parse(text));
  }
}

function cookieOf({ headers }: Reply): string {
  const cookies = [headers["set-cookie"] ?? []].flat();
  return cookies.map((cookie) => cookie.split(";")[0]).join("; ");
}
