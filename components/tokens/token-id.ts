import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

// A pasted token is hashed in the page, so that its value is sent nowhere. The browser's own digest needs TLS.

/** Takes the token out of what is copied with it: a header's name, quotes, or the line breaks of a terminal. */
function valueIn(pasted: string): string {
  return pasted.replace(/^\s*["']?(authorization:\s*)?(bearer\s|dpop\s)?/i, "").replace(/["',\s]/g, "");
}

export function idOfToken(pasted: string): string {
  const value = valueIn(pasted);
  return /^[0-9a-f]{32}$/.test(value) ? value : bytesToHex(sha256(utf8ToBytes(value))).slice(0, 32);
}

/** Longer than any id, and than a name without an @ is likely to be. */
export function looksLikeToken(pasted: string): boolean {
  return /^[\w.~+/=-]{65,}$/.test(valueIn(pasted));
}
