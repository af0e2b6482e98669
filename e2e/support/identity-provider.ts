import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

/**
 * Stands in for Google and Entra ID. Like Google, it does not percent-decode Basic credentials, and its client's id and
 * secret have characters that the standard has a client encode.
 */
export async function identityProvider(lifetime) {
  const client = { clientId: "1234-abcd.apps.googleusercontent.com", clientSecret: "GOCSPX-a_b" };
  let user;

  async function token(request) {
    const form = new URLSearchParams(await text(request));
    const given = request.headers.authorization
      ? atob(request.headers.authorization.slice("Basic ".length))
      : `${form.get("client_id")}:${form.get("client_secret")}`;
    if (given !== `${client.clientId}:${client.clientSecret}`) return { error: "invalid_client" };
    const iat = Math.floor(Date.now() / 1000);
    const claims = { iss: issuer, aud: client.clientId, iat, exp: iat + 3600, nonce: user.nonce, ...user.claims };
    const signed = [{ alg: "RS256" }, claims]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    const signature = sign("sha256", Buffer.from(signed), privateKey).toString("base64url");
    return { token_type: "Bearer", access_token: "opaque", id_token: `${signed}.${signature}` };
  }

  const routes = {
    "/.well-known/openid-configuration": () => ({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
      userinfo_endpoint: `${issuer}/userinfo`,
      jwks_uri: `${issuer}/keys`,
    }),
    "/keys": () => ({ keys: [publicKey.export({ format: "jwk" })] }),
    "/token": token,
    "/userinfo": () => ({ sub: user.claims.sub, ...user.info }),
  };
  const server = createServer(async (request, response) => {
    const body = await routes[request.url](request);
    response.writeHead(body.error ? 401 : 200, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  lifetime.defer(() => server.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${server.address().port}`;

  return {
    settings: { issuer, ...client },
    /** The visit of a user with these claims in their ID token, and these in their user info. */
    as:
      (claims, info = {}) =>
      (authorization) => {
        const asked = new URL(authorization).searchParams;
        user = { claims, info, nonce: asked.get("nonce") };
        return `${asked.get("redirect_uri")}?code=code&state=${asked.get("state")}`;
      },
  };
}
