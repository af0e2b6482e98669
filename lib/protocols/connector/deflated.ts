import { inflateSync } from "node:zlib";
import { err, ok, type Result } from "neverthrow";
import { MAX_ANSWER_MB } from "@/lib/base/jolokia/failure";

const WRAPPING = /^\{"deflated":"([\w=-]*)"\}$/;

/** The JSON text that the connector meant, which it sends deflated if it is long. The error says what it sent instead. */
export function inflated(text: string): Result<string, string> {
  const deflated = WRAPPING.exec(text)?.[1];
  if (deflated === undefined) return ok(text);
  try {
    return ok(inflateSync(Buffer.from(deflated, "base64url"), { maxOutputLength: MAX_ANSWER_MB * 2 ** 20 }).toString());
  } catch (error) {
    return err(error instanceof RangeError ? `a text of more than ${MAX_ANSWER_MB} MB` : "a damaged text");
  }
}
