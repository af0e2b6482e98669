import { err, ok, type Result } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { dialsIn } from "@/lib/base/jolokia/address";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import { Jvm } from "@/lib/base/jolokia/jvm";
import type { JvmAddress } from "@/lib/base/jolokia/transport";
import type { Vault } from "@/lib/base/vault";

/** Each secret, with the column that holds it encrypted. */
export const SECRETS = [
  { field: "password", column: "sealedPassword", words: "password" },
  { field: "token", column: "sealedToken", words: "bearer token" },
  { field: "clientKey", column: "sealedClientKey", words: "client key" },
] as const;
type Secret = (typeof SECRETS)[number];

/** An address with all that is needed to be let in, its secrets in the clear. */
export type Address = Required<JvmAddress>;

/** `dnsServer` is a discovery's, where it decides as much as the URL does who gets the secrets. */
export type Place = { url: string; dnsServer?: string | null };
export type StoredAddress = Place &
  Pick<Node, "user" | "ca" | "serverName" | "clientCert" | "originHeader" | Secret["column"]>;

/** A secret is encrypted together with its address and purpose, so it cannot be decrypted for any other. */
export function secretContext({ field }: Secret, { url, dnsServer }: Place): string {
  return [field, url, dnsServer ?? ""].join(" ");
}

export function encryptAddress(vault: Vault, address: Address & Place): Omit<StoredAddress, "dnsServer"> {
  const { url, user, ca, serverName, clientCert, originHeader } = address;
  const [sealedPassword = null, sealedToken = null, sealedClientKey = null] = SECRETS.map((secret) => {
    const plain = address[secret.field];
    return plain === null ? null : vault.encrypt(plain, secretContext(secret, address));
  });
  return { url, user, ca, serverName, clientCert, originHeader, sealedPassword, sealedToken, sealedClientKey };
}

/** Null where there is none, and undefined where it cannot be decrypted. */
export function decryptSecret(vault: Vault, stored: StoredAddress, secret: Secret): string | null | undefined {
  const sealed = stored[secret.column];
  return sealed === null ? null : vault.decrypt(sealed, secretContext(secret, stored));
}

export function decryptAddress(vault: Vault, stored: StoredAddress): Result<Address, string> {
  const { url, user, ca, serverName, clientCert, originHeader } = stored;
  const address: Address = {
    url,
    user,
    ca,
    serverName,
    clientCert,
    originHeader,
    password: null,
    token: null,
    clientKey: null,
  };
  for (const secret of SECRETS) {
    const plain = decryptSecret(vault, stored, secret);
    if (plain === undefined) return err(`The stored ${secret.words} was encrypted with another key.`);
    address[secret.field] = plain;
  }
  return ok(address);
}

export type Connectable = StoredAddress & Pick<Node, "origin" | "instance"> & { missedPolls?: number };

/**
 * A node that came by itself is one JVM, and its address may pass to any other. A node that an admin added is whatever
 * answers at its address, and the address of an agent that dialled in names one JVM already.
 */
function requiredInstance({ origin, url, instance }: Connectable): string | undefined {
  return origin === "admin" || origin === "config" || dialsIn({ url }) ? undefined : (instance ?? undefined);
}

export function connect(vault: Vault, stored: Connectable): Result<Jvm, Failure> {
  return decryptAddress(vault, stored)
    .map(
      (address) => new Jvm({ ...address, instance: requiredInstance(stored), wasSilent: Boolean(stored.missedPolls) }),
    )
    .mapErr((cause) => failure("unreachable", `${cause} Edit the node and enter it again.`));
}
