import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import type { AddressView } from "@/lib/core/fleet/address-view";
import { listed } from "@/lib/core/values/words";

export function AddressCell({ url, user, hasToken, ca, clientCert }: AddressView): ReactNode {
  const options = [
    user && "a password",
    hasToken && "a bearer token",
    clientCert && "a client certificate",
    ca && "a private CA",
  ];
  const inUse = options.filter((option) => typeof option === "string");
  return (
    <>
      <Code>{url}</Code>
      <span className="block text-muted text-xs">
        {inUse.length > 0 ? `With ${listed(inUse)}` : "Without credentials"}
      </span>
    </>
  );
}
