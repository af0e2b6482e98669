import { z } from "zod";
import { describeCertificate } from "@/lib/base/jolokia/pem";
import type { Vault } from "@/lib/base/vault";
import type { Values } from "@/lib/engine/contracts/action";
import { type Address, decryptSecret, SECRETS, type StoredAddress } from "@/lib/engine/fleet/connect";

/** All of an address that may be shown. */
export const AddressView = z.object({
  url: z.string(),
  user: z.string().nullable(),
  hasPassword: z.boolean(),
  hasToken: z.boolean(),
  ca: z.string().nullable().describe("The certificate's subject and expiry date"),
  serverName: z.string().nullable(),
  clientCert: z.string().nullable().describe("The certificate's subject and expiry date"),
  originHeader: z.string().nullable(),
});
export type AddressView = z.infer<typeof AddressView>;

export function viewOfAddress(stored: StoredAddress): AddressView {
  const { url, user, sealedPassword, sealedToken, ca, serverName, clientCert, originHeader } = stored;
  return {
    url,
    user,
    hasPassword: sealedPassword !== null,
    hasToken: sealedToken !== null,
    ca: ca && describeCertificate(ca),
    serverName,
    clientCert: clientCert && describeCertificate(clientCert),
    originHeader,
  };
}

/** For the audit log, which leaves out the options that are not in use. */
export function auditedAddress(stored: StoredAddress): Values {
  const { url, user, ca, serverName, clientCert, originHeader } = viewOfAddress(stored);
  return {
    url,
    user,
    ...Object.fromEntries(Object.entries({ ca, serverName, clientCert, originHeader }).filter(([, set]) => set)),
  };
}

/** What the audit log says of the secrets that differ from the stored ones. */
export function changedSecrets(vault: Vault, stored: StoredAddress, address: Address): Values {
  const changed = SECRETS.filter((secret) => decryptSecret(vault, stored, secret) !== address[secret.field]);
  return Object.fromEntries(changed.map(({ field }) => [field, address[field] === null ? "removed" : "replaced"]));
}

export function isSameAddress(vault: Vault, stored: StoredAddress, address: Address): boolean {
  const open = ["url", "user", "ca", "serverName", "clientCert", "originHeader"] as const;
  return (
    open.every((field) => stored[field] === address[field]) &&
    Object.keys(changedSecrets(vault, stored, address)).length === 0
  );
}
