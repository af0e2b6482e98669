import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";

const FORMAT = "v1";
const CIPHER = "aes-256-gcm";

/** One secret yields a separate key for each use, so that no use weakens another. */
export function deriveKey(secret: string, purpose: "vault" | "sessions" | "configuration" | "known browsers"): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "beandeck", purpose, 32));
}

/** Encrypts what the console must be able to read again. A value can be decrypted only with the `context` it was encrypted with. */
export class Vault {
  readonly #key: Buffer;

  constructor(secret: string) {
    this.#key = deriveKey(secret, "vault");
  }

  encrypt(plain: string, context: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.#key, nonce).setAAD(Buffer.from(context));
    const encrypted = Buffer.concat([cipher.update(plain, "utf8"), cipher.final()]);
    return [FORMAT, ...[nonce, encrypted, cipher.getAuthTag()].map((part) => part.toString("base64url"))].join(".");
  }

  /** Undefined when the key or the context is another, or the value was altered. */
  decrypt(stored: string, context: string): string | undefined {
    const [format, ...parts] = stored.split(".");
    const [nonce, encrypted, tag] = parts.map((part) => Buffer.from(part, "base64url"));
    if (format !== FORMAT || !nonce || !encrypted || !tag) return undefined;
    try {
      const decipher = createDecipheriv(CIPHER, this.#key, nonce, { authTagLength: 16 });
      decipher.setAAD(Buffer.from(context)).setAuthTag(tag);
      return Buffer.concat([decipher.update(encrypted), decipher.final()]).toString("utf8");
    } catch {
      return undefined;
    }
  }
}
