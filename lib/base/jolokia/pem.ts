import { createPrivateKey, X509Certificate } from "node:crypto";
import { err, ok, Result } from "neverthrow";

// No message here quotes its input, which may be a key in the wrong field.

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

const readCertificate = Result.fromThrowable(
  (pem: string) => new X509Certificate(unindented(pem)),
  () => "holds a certificate that is damaged",
);

/** One certificate or a chain, without whatever stood around it. */
export function parseCertificates(text: string): Result<string, string> {
  if (text.includes("PRIVATE KEY")) return err("holds a private key; give the certificate alone");
  const blocks = text.match(CERTIFICATE);
  if (!blocks) return err("must be PEM text, which starts with -----BEGIN CERTIFICATE-----");
  return Result.combine(blocks.map(readCertificate)).map((chain) => chain.join(""));
}

export function parsePrivateKey(text: string): Result<string, string> {
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(text)) {
    return err("has a passphrase; remove that with `openssl pkey`, as the console encrypts the key itself");
  }
  try {
    return ok(String(createPrivateKey(unindented(text)).export({ type: "pkcs8", format: "pem" })));
  } catch {
    return err("must be PEM text, which starts with -----BEGIN PRIVATE KEY-----");
  }
}

export function isKeyOf(certificate: string, key: string): boolean {
  return new X509Certificate(certificate).checkPrivateKey(createPrivateKey(key));
}

/** Whose the first certificate is, and when it ends. */
export function describeCertificate(pem: string): string {
  const { subject, validTo } = new X509Certificate(pem);
  // A certificate may have no subject.
  return `${(subject ?? "Unnamed").replaceAll("\n", ", ")}, until ${new Date(validTo).toISOString().slice(0, 10)}`;
}

function unindented(pem: string): string {
  return pem.replace(/^[ \t\uFEFF]+/gm, "");
}
