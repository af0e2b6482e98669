import { err, ok, type Result } from "neverthrow";
import type { Vault } from "../auth/vault";
import type { Node } from "../db/generated/client";
import { type Failure, failure } from "../jolokia/failure";
import { Jvm } from "../jolokia/jvm";

export type StoredAddress = Pick<Node, "url" | "user" | "sealedPassword">;

/** A password is sealed with its node's address, so it cannot be made to open for any other. */
export function connect(vault: Vault, { url, user, sealedPassword }: StoredAddress): Result<Jvm, Failure> {
  const password = sealedPassword === null ? "" : vault.open(sealedPassword, url);
  return password === undefined
    ? err(
        failure("unreachable", "The stored password was encrypted with another key. Edit the node and enter it again."),
      )
    : ok(new Jvm({ url, user: user ?? undefined, password }));
}
