import { codeOf, messageOf } from "../system/failure";

/** Each is matched against the error's code and message. */
const HINTS: [RegExp, string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    "The server's certificate is from an authority that is not trusted. Download your host's CA certificate, and add " +
      "sslrootcert=/path/to/ca.pem to the URL. sslmode=require without sslrootcert encrypts, but does not verify.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "Use the host name that is in the certificate, or sslmode=verify-ca with sslrootcert, which does not check the name.",
  ],
  [/does not support SSL/, "Turn on TLS in the server, or use sslmode=prefer if the network is trusted."],
  [/no encryption|SSL off|(SSL|TLS).* required|insecure/i, "If the server accepts only TLS, use sslmode=require."],
  [
    /unsupported startup parameter/,
    "This looks like a connection pooler. Use the host's direct URL, because the console needs sessions of its own.",
  ],
  [/^28P01/, "Check the user and password. In a URL, characters such as @, /, ?, # and % must be percent-encoded."],
  [/client password must be a string/, "The server asks for a password, and the URL has none."],
  [/^3D000/, "Create the database first. Beandeck creates only its tables."],
  [/^ENETUNREACH/, "If the host has only an IPv6 address, use the IPv4 address or session pooler that it offers."],
  [/^ETIMEDOUT|timeout expired/, "Check that the host's firewall or list of allowed addresses admits this machine."],
];

/** Why a connection failed, and what to do about it where that is known. */
export function explainConnectionError(error: unknown): string {
  const message = messageOf(error);
  const hint = HINTS.find(([sign]) => sign.test(`${codeOf(error)} ${message}`))?.[1];
  return hint ? `${message}\n${hint}` : message;
}
