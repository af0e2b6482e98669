import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { Vault } from "../auth/vault";
import { fieldProblem, type Problem } from "../http/problem";
import { parseAgentUrl } from "../jolokia/address";
import { text } from "../values/text";
import { parsedBy } from "../values/typed-input";
import type { StoredAddress } from "./connect";

export const AddressInput = z.strictObject({
  url: text(2000).transform(parsedBy(parseAgentUrl)),
  user: text(200)
    .refine((user) => !user.includes(":"), "must not hold a colon")
    .nullish()
    .describe("Null removes the credentials"),
  password: text(1000).nullish(),
});

/** The address to store after an edit. A field that is left out keeps its value. */
export function mergeAddress(
  vault: Vault,
  input: Partial<z.output<typeof AddressInput>>,
  stored: StoredAddress,
): Result<StoredAddress, Problem> {
  const url = input.url ?? stored.url;
  const user = input.user === undefined ? stored.user : input.user;
  if (user === null) {
    return input.password
      ? err(fieldProblem(400, "user", "is required with a password"))
      : ok({ url, user, sealedPassword: null });
  }
  if (input.password !== undefined) {
    return ok({ url, user, sealedPassword: input.password === null ? null : vault.seal(input.password, url) });
  }
  if (url !== stored.url && stored.sealedPassword !== null) {
    return err(
      fieldProblem(400, "password", "must be entered again, as a stored password is never sent to a new address"),
    );
  }
  return ok({ url, user, sealedPassword: stored.sealedPassword });
}

export function blankAddress(url: string): StoredAddress {
  return { url, user: null, sealedPassword: null };
}
