import { type Failure, failure } from "./failure";
import type { JolokiaRequest } from "./transport";

// How text gets to a JVM and back unchanged.

/** Jolokia decodes a request in the JVM's default charset unless it is told another. ASCII is the same in all of them. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u007f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Jolokia answers in UTF-8, but a servlet filter or a gateway may choose another charset, and then names it. */
export function decodeAnswer(bytes: ArrayBuffer, contentType: string): string {
  const [, charset = "utf-8"] = /charset="?([\w-]+)/i.exec(contentType) ?? [];
  try {
    // Some containers name their default charset above bytes that are UTF-8, which other text hardly ever is by chance.
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decoderFor(charset).decode(bytes);
  }
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset);
  } catch {
    return new TextDecoder();
  }
}

/** Jolokia 2 replaces these two texts, even in a POST and in a list, and has no way to escape them. */
const REPLACED = new Map<unknown, string>([
  ["[null]", "null"],
  ['""', "an empty text"],
]);

/** Why a request must not be sent, if the JVM would act on another value than the one that it holds. */
export function whyUnsendable(request: JolokiaRequest): Failure | undefined {
  const values = request.type === "exec" ? request.arguments : request.type === "write" ? [request.value] : [];
  const text = values.flat().find((value) => REPLACED.has(value));
  return text === undefined
    ? undefined
    : failure(
        "invalid",
        `The text ${text} cannot be sent to a JVM, because Jolokia reads it as ${REPLACED.get(text)}.`,
      );
}
