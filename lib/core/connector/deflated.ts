import { inflateSync } from "node:zlib";

const WRAPPING = /^\{"deflated":"([\w=-]*)"\}$/;
/** Some hundred times the snapshot of 2,000 entities, so that a faulty JVM cannot fill the console's memory. */
const LONGEST_TEXT_BYTES = 32 * 1024 * 1024;

/** The JSON text that the connector meant, which it sends deflated if it is long. Throws if that is damaged. */
export function inflated(text: string): string {
  const deflated = WRAPPING.exec(text)?.[1];
  if (deflated === undefined) return text;
  return inflateSync(Buffer.from(deflated, "base64url"), { maxOutputLength: LONGEST_TEXT_BYTES }).toString();
}
