import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { distinct } from "@/lib/base/values/collections";
import { tokensIn } from "./pasted-token";

const MAX_IDS = 12;

/**
 * The ids that a pasted text may stand for, likeliest first. It is hashed in the page, so that no value is sent
 * anywhere. The browser's own digest needs TLS.
 */
export function idsOfPasted(pasted: string): string[] {
  const whole = pasted.replace(/["',\s]/g, "");
  const hashes = [...tokensIn(pasted), whole].map((value) => bytesToHex(sha256(utf8ToBytes(value))).slice(0, 32));
  // An opaque token can look like an id, so it is tried as a token first.
  const asId = /^[0-9a-f]{32}$/i.test(whole) ? [whole.toLowerCase()] : [];
  return distinct([...hashes, ...asId]).slice(0, MAX_IDS);
}
