import { isIP } from "node:net";
import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { parseAgentUrl } from "@/lib/base/jolokia/address";
import { parseOrigin } from "@/lib/base/jolokia/origin-header";
import { isKeyOf, parseCertificates, parsePrivateKey } from "@/lib/base/jolokia/pem";
import { text } from "@/lib/base/values/text";
import { parsedBy } from "@/lib/base/values/typed-input";
import type { Vault } from "@/lib/base/vault";
import { type Address, decryptSecret, type Place, SECRETS, type StoredAddress } from "@/lib/engine/fleet/connect";

const Certificates = text(64_000).transform(parsedBy(parseCertificates));

export const AddressInput = z.strictObject({
  url: text(2000).transform(parsedBy(parseAgentUrl)),
  user: text(200)
    .refine((user) => !user.includes(":"), "must not hold a colon")
    .nullish()
    .describe("Null removes the user and the password"),
  password: text(1000).nullish(),
  token: text(16_000)
    .trim()
    .regex(/^[!-~]+$/, 'must be the token alone, without "Bearer" or spaces')
    .nullish()
    .describe("A bearer token, in place of a user and password"),
  ca: Certificates.nullish().describe("PEM. Trusted in place of the system's CAs"),
  serverName: text(253)
    .trim()
    .refine((name) => /^[\w.-]+$/.test(name) && !isIP(name), "must be a host name, without a scheme or a port")
    .nullish()
    .describe("The name in the agent's certificate, where the address has another"),
  clientCert: Certificates.nullish().describe("PEM. Null removes the key too"),
  clientKey: text(16_000).transform(parsedBy(parsePrivateKey)).nullish().describe("PEM, without a passphrase"),
  originHeader: text(300)
    .transform(parsedBy(parseOrigin))
    .nullish()
    .describe("Sent as Origin, for an agent whose policy allows only some origins"),
});
export type AddressInput = z.output<typeof AddressInput>;

/** An address that is given whole: what is left out is not there. */
export function wholeAddress(input: AddressInput): Result<Address, Problem> {
  const { url, user = null, password = null, token = null, originHeader = null } = input;
  const { ca = null, serverName = null, clientCert = null, clientKey = null } = input;
  const address = { url, user, password, token, ca, serverName, clientCert, clientKey, originHeader };
  const conflict = conflictIn(address);
  return conflict ? err(fieldProblem(400, ...conflict)) : ok(address);
}

function conflictIn(address: Address): [field: string, message: string] | undefined {
  const { url, user, password, token, clientCert, clientKey } = address;
  if (password && !user) return ["user", "is required with a password"];
  if (token && user) return ["token", "cannot be sent together with a user and password"];
  if (clientKey && !clientCert) return ["clientCert", "is required with a client key"];
  if (clientCert && !clientKey) return ["clientKey", "is required with a client certificate"];
  if (clientCert && clientKey && !isKeyOf(clientCert, clientKey))
    return ["clientKey", "is not the key of the client certificate"];
  const tls = (["ca", "serverName", "clientCert"] as const).find((field) => address[field]);
  return tls && !url.startsWith("https:") ? [tls, "needs an address that starts with https://"] : undefined;
}

/** The address after an edit. A field that is left out keeps its value, but no secret follows to another place. */
export function editedAddress(
  vault: Vault,
  edit: Partial<AddressInput & Place>,
  stored: StoredAddress,
): Result<Address, Problem> {
  const {
    url = stored.url,
    dnsServer = stored.dnsServer,
    user = stored.user,
    originHeader = stored.originHeader,
  } = edit;
  const { ca = stored.ca, serverName = stored.serverName, clientCert = stored.clientCert } = edit;
  const moved = url !== stored.url || (dnsServer ?? null) !== (stored.dnsServer ?? null);
  const input: AddressInput = { ...edit, url, user, ca, serverName, clientCert, originHeader };
  const dropped = { password: user === null, token: false, clientKey: clientCert === null };

  for (const secret of SECRETS) {
    const { field, words } = secret;
    if (edit[field] !== undefined || dropped[field]) continue;
    const kept = decryptSecret(vault, stored, secret);
    if (kept === undefined || (kept !== null && moved)) {
      const because = moved ? `a stored ${words} is never sent to a new address` : "it was encrypted with another key";
      return err(fieldProblem(400, field, `must be entered again, as ${because}`));
    }
    input[field] = kept;
  }
  return wholeAddress(input);
}
